export default {
  get argv() {
    return process.argv;
  },
  get env() {
    return process.env;
  },
};
