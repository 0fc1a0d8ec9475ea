const nothing = Buffer.alloc(0);

/** The bytes of a file. What lies past `size` is always zero, so that growing needs no filling. */
export class Contents {
  #bytes = nothing;
  size = 0;

  /** Not a copy. */
  view(): Buffer {
    return this.#bytes.subarray(0, this.size);
  }

  resize(size: number): void {
    if (size > this.#bytes.length) {
      const grown = Buffer.alloc(Math.max(size, Math.min(this.#bytes.length * 2, 2 ** 30)));
      this.#bytes.copy(grown, 0, 0, this.size);
      this.#bytes = grown;
    } else if (size === 0) this.#bytes = nothing;
    else if (size < this.size) this.#bytes.fill(0, size, this.size);
    this.size = size;
  }

  write(bytes: Uint8Array, position: number): void {
    this.resize(Math.max(this.size, position + bytes.length));
    this.#bytes.set(bytes, position);
  }

  copy(): Contents {
    const copy = new Contents();
    copy.write(this.view(), 0);
    return copy;
  }
}
