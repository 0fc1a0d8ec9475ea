// A library in which an address is a number, and anything else cannot be parsed.
export class SocketAddress {
  readonly value: number;

  constructor({ address }: { address: string }) {
    this.value = Number(address);
    if (Number.isNaN(this.value)) throw new Error("Invalid socket address");
  }
}

export class BlockList {
  readonly ranges: [number, number][] = [];

  addRange(first: SocketAddress, last: SocketAddress): void {
    this.ranges.push([first.value, last.value]);
  }

  check({ value }: SocketAddress): boolean {
    return this.ranges.some(([first, last]) => first <= value && value <= last);
  }
}

export declare const Address: SocketAddress;
export declare const List: BlockList;
