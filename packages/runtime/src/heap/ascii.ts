// Long ASCII text moves between a string and a blob through the host's codec, at a fraction of the cost of a loop over
// its characters. The codec refuses shared memory and knows nothing of the gaps in a blob, so the bytes pass through a stage.
import { heap } from "./memory.js";

/** Below this length, the call into the host costs more than it saves. */
const SHORTEST = 40;
const LONGEST = 1 << 14;
const BYTES_PER_WORD = 7;
const UPPER_THREE = 0xffffff;

/** A word is moved whole, so there is room for the last one to overhang. */
const stage = new Uint8Array(LONGEST + 8);
const stageView = new DataView(stage.buffer);
/** An AudioWorklet has neither. */
const encoder = typeof TextEncoder === "function" ? new TextEncoder() : undefined;
const decoder = typeof TextDecoder === "function" ? new TextDecoder() : undefined;

/** Whether the text is of the kind that `storeStaged` can now store. */
export function stageAscii(text: string): boolean {
  if (text.length < SHORTEST || text.length > LONGEST || encoder === undefined) return false;
  // Any other character takes more than one byte.
  const { read, written } = encoder.encodeInto(text, stage);
  if (read !== text.length || written !== text.length) return false;
  stageView.setFloat64(text.length, 0);
  return true;
}

export function storeStaged(length: number, address: number): void {
  for (let at = 0, half = 2 * address; at < length; at += BYTES_PER_WORD) {
    heap.i32[half++] = stageView.getInt32(at, true);
    heap.i32[half++] = stageView.getInt32(at + 4, true) & UPPER_THREE;
  }
}

/** The one-byte text from `address` on, if it is of that kind. */
export function loadAscii(length: number, address: number): string | undefined {
  if (length < SHORTEST || length > LONGEST || decoder === undefined) return undefined;
  let allBits = 0;
  for (let at = 0, half = 2 * address; at < length; at += BYTES_PER_WORD) {
    const lower = heap.i32[half++];
    const upper = heap.i32[half++];
    stageView.setInt32(at, lower, true);
    stageView.setInt32(at + 4, upper, true);
    allBits |= lower | upper;
  }
  return (allBits & 0x80808080) === 0 ? decoder.decode(stage.subarray(0, length)) : undefined;
}
