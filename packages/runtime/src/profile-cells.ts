// A profile's counters, in a buffer that all threads share, so that they outlive a thread however it ends.
// Each cell belongs to one thread. It is a header, its counters, and its subject as JSON; the cells form a list.

/** The key of the buffer in Node's environment data. */
export const CELLS_KEY = "tstm.profile";

/** What the compiler knows of a block. */
export interface BlockSource {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly hash: string;
  readonly source: string;
}

export type Subject =
  | { readonly kind: "thread" }
  | { readonly kind: "block"; readonly block: BlockSource }
  | { readonly kind: "transition"; readonly from: string; readonly to: string }
  | { readonly kind: "field"; readonly block: string; readonly field: string };

/** Times are in milliseconds, and each interval includes one reading of the clock. */
export const Counter = {
  /** Commits of a block, gaps of a thread, transitions, or the aborts that a field caused. */
  count: 0,
  time: 1,
  /** With outliers cut down. For a block, that of the body. */
  typicalTime: 2,
  // The rest are for blocks.
  commitTime: 3,
  lostTime: 4,
  nested: 5,
  reads: 6,
  writes: 7,
  compares: 8,
  increments: 9,
  promotions: 10,
  read: 11,
  compare: 12,
  increment: 13,
  retry: 14,
  exception: 15,
  typicalCommitTime: 16,
} as const;

export interface Recording {
  readonly cells: { readonly subject: Subject; readonly counters: number[] }[];
  /** Some cells found no room. */
  readonly isTruncated: boolean;
}

const COUNTERS = Object.keys(Counter).length;
const HEADER_BYTES = 8;
const TEXT_OFFSET = HEADER_BYTES + 8 * COUNTERS;
/** Cells start on cache lines of their own. */
const LINE_BYTES = 64;
const [NEWEST, LINES_USED, IS_TRUNCATED] = [0, 1, 2];
const [NEXT, TEXT_LENGTH] = [0, 1];

/** Memory that is never touched costs nothing. */
export function createCells(bytes: number = 2 ** 28): SharedArrayBuffer {
  return new SharedArrayBuffer(bytes);
}

/** Returns the new cell's counters. Without a buffer, or without room, nobody will read them. */
export function addCell(buffer: SharedArrayBuffer | undefined, subject: Subject): Float64Array {
  if (buffer === undefined) return new Float64Array(COUNTERS);
  const control = new Int32Array(buffer, 0, 3);
  const text = new TextEncoder().encode(JSON.stringify(subject));
  const lines = Math.ceil((TEXT_OFFSET + text.length) / LINE_BYTES);
  const start = LINE_BYTES * (1 + Atomics.add(control, LINES_USED, lines));
  if (start + LINE_BYTES * lines > buffer.byteLength) {
    Atomics.store(control, IS_TRUNCATED, 1);
    return new Float64Array(COUNTERS);
  }
  const header = new Int32Array(buffer, start, 2);
  header[TEXT_LENGTH] = text.length;
  new Uint8Array(buffer, start + TEXT_OFFSET).set(text);
  do header[NEXT] = Atomics.load(control, NEWEST);
  while (Atomics.compareExchange(control, NEWEST, header[NEXT], start) !== header[NEXT]);
  return new Float64Array(buffer, start + HEADER_BYTES, COUNTERS);
}

/** Threads may still be counting meanwhile. */
export function readCells(buffer: SharedArrayBuffer): Recording {
  const control = new Int32Array(buffer, 0, 3);
  const cells: Recording["cells"] = [];
  for (let start = Atomics.load(control, NEWEST); start !== 0;) {
    const header = new Int32Array(buffer, start, 2);
    const text = new Uint8Array(buffer, start + TEXT_OFFSET, header[TEXT_LENGTH]).slice();
    const counters = [...new Float64Array(buffer, start + HEADER_BYTES, COUNTERS)];
    cells.push({ subject: JSON.parse(new TextDecoder().decode(text)) as Subject, counters });
    start = header[NEXT];
  }
  return { cells, isTruncated: Atomics.load(control, IS_TRUNCATED) !== 0 };
}
