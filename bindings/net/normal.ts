export { lookup, promises as dnsPromises } from "node:dns";
export { connect, createConnection, createServer } from "node:net";
