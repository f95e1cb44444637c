// Saving parts of a typed array, a Buffer or a DataView. Other bytes of the buffer may be another thread's, or the host's.
import { doomBatch, tx } from "../engines/state.js";
import { onUndo, onUndoOnce, weighCopy } from "./undo-log.js";

/** Up to this many bytes are copied to a plain array, which is much quicker to make. */
const FEW_BYTES = 16;

/** Any kind is typed as this one. */
export function isTypedArray(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && "BYTES_PER_ELEMENT" in value;
}

export function isOnSharedMemory(view: ArrayBufferView): boolean {
  return view.buffer[Symbol.toStringTag] === "SharedArrayBuffer";
}

/** The bytes that this many elements take. A DataView's elements are bytes. */
export function spanOf(view: object, elements: number): number {
  return elements * ((view as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1);
}

/** Other threads would see the write before the blocks that precede it. */
function refuseInBatch(view: ArrayBufferView): void {
  if (tx.merging !== 0 && isOnSharedMemory(view)) doomBatch();
}

export function saveViewElement(view: Uint8Array, index: number): void {
  refuseInBatch(view);
  const old = view[index];
  // As a number, a NaN may lose its bits.
  if (old !== old) saveBytes(view, spanOf(view, index), spanOf(view, index + 1));
  else if (old !== undefined) onUndoOnce(restoreViewElement, view, index, old);
}

export function restoreViewElement(view: Uint8Array, index: number, old: number): void {
  view[index] = old;
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The part of the range that lies within the view. `start` is not negative. */
export function copyBytes(view: ArrayBufferView, start: number, end: number): ArrayLike<number> {
  refuseInBatch(view);
  const count = Math.min(end, view.byteLength) - start;
  if (!(count > 0)) return [];
  if (count > FEW_BYTES) return bytesOf(view).slice(start, start + count);
  const copy = new Array<number>(count);
  if (view instanceof DataView) {
    for (let offset = 0; offset < count; offset++) copy[offset] = view.getUint8(start + offset);
  } else {
    const bytes = view instanceof Uint8Array ? view : bytesOf(view);
    for (let offset = 0; offset < count; offset++) copy[offset] = bytes[start + offset];
  }
  return copy;
}

/** `written` of the bytes that `copyBytes` gave have been written to, or are about to be. */
export function logBytes(view: ArrayBufferView, start: number, old: ArrayLike<number>, written: number): void {
  if (!(Math.min(written, old.length) > 0)) return;
  weighCopy(old.length / 8);
  onUndo(restoreBytes, view, start, written < old.length ? (old as Uint8Array).slice(0, written) : old);
}

export function saveBytes(view: ArrayBufferView, start: number, end: number): void {
  logBytes(view, start, copyBytes(view, start, end), Infinity);
}

export function restoreBytes(view: ArrayBufferView, start: number, old: ArrayLike<number>): void {
  bytesOf(view).set(old, start);
}
