/**
 * The memory of a large table between the transactions that need it. The collector may take it meanwhile; if it has not,
 * the next one is spared a page fault for every few hundred entries, which cost more than the entries do.
 */
export class Spare {
  #buffer: WeakRef<ArrayBufferLike> | undefined;

  keep(table: Int32Array): void {
    if (this.#buffer?.deref() !== table.buffer) this.#buffer = new WeakRef(table.buffer);
  }

  /** Its contents are undefined. */
  take(length: number): Int32Array<ArrayBuffer> {
    const buffer = this.#buffer?.deref() as ArrayBuffer | undefined;
    return buffer && buffer.byteLength >= 4 * length ? new Int32Array(buffer, 0, length) : new Int32Array(length);
  }
}
