export default {
  get now() {
    return Date.now;
  },
};
