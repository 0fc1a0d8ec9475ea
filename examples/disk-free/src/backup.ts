import { Disk } from "./disk.js";

/** A caller that has not changed. */
export const hasRoomFor = (bytes: number, path: string): boolean => Disk.free(path) >= bytes;
