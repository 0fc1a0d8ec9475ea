import type * as net from "node:net";

export declare const Address: net.SocketAddress;
export declare const List: net.BlockList;
export { BlockList, SocketAddress } from "node:net";
