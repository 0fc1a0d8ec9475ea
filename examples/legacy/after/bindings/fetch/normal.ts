export default {
  get fetch() {
    return fetch;
  },
};
