// Looks at the heap of a private instance of the runtime from outside.
import assert from "node:assert/strict";

/** Gives `to` the contents of the heap of `from`, whose settings it has. */
export function copyHeap(from, to) {
  const { firstPage, endPage, u8 } = from.heap;
  const { PAGE_BYTES, PAGE_TABLE_INDEX, PAGE_RECORD_INDICES, PAGE_HIGH_WATER_INDEX } = from;
  // The mark rises only after a page has been claimed.
  const pages = Math.max(firstPage, ...[from, to].map(({ heap }) => heap.i32[PAGE_HIGH_WATER_INDEX])) - firstPage + 8;
  const parts = [
    [0, 8 * (from.THREADS_ADDRESS + 4 * from.THREAD_WORDS)],
    [4 * PAGE_TABLE_INDEX, 4 * (PAGE_TABLE_INDEX + PAGE_RECORD_INDICES * pages)],
    [firstPage * PAGE_BYTES, (firstPage + pages) * PAGE_BYTES],
    [endPage * PAGE_BYTES, u8.length],
  ];
  for (const [start, end] of parts) to.heap.u8.set(u8.subarray(start, end), start);
}

/** The bytes in use, counted cell by cell while no transaction runs. It fails unless every counter of the heap agrees. */
export function census(runtime) {
  const { heap, CELL_WORDS, PAGE_BYTES, PAGE_SHIFT } = runtime;
  const { i32 } = heap;
  const lengthOf = (first, page) => {
    let length = 0;
    for (let cell = first; cell !== 0; cell = i32[2 * cell]) assert.ok(cell >> PAGE_SHIFT === page && ++length <= 1024);
    return length;
  };
  const records = [1, 2, 3, 4].filter((number) => runtime.ticketOf(number) !== 0).map(runtime.recordOf);
  const adoptable = CELL_WORDS.map(() => 0);
  let [bytes, pages] = [0, 0];
  for (let page = heap.firstPage, end = runtime.pageHighWater(false) + 8; page < end; page++) {
    const state = i32[runtime.pageRecord(page)];
    if (state === 0) continue;
    pages++;
    if (state === runtime.SPAN_STATE) {
      bytes += PAGE_BYTES;
      continue;
    }
    const sizeClass = runtime.classIn(state);
    const owner = records.find((record) => i32[2 * record + runtime.OWNED_PAGES + sizeClass] === page);
    assert.equal(owner !== undefined, (state & runtime.OWNED) !== 0, "whether a page is owned");
    const returned = lengthOf(runtime.firstIn(page, state), page);
    assert.equal(returned, runtime.countIn(state), "the cells returned to a page");
    const kept = owner ? lengthOf(i32[2 * owner + runtime.FREE_CELLS + sizeClass], page) : 0;
    bytes += 8 * CELL_WORDS[sizeClass] * (Math.floor(runtime.PAGE_WORDS / CELL_WORDS[sizeClass]) - returned - kept);
    if (runtime.isAdoptable(state, sizeClass, runtime.worthAdopting(sizeClass))) adoptable[sizeClass]++;
  }
  assert.equal(runtime.stats().heapBytesUsed, bytes, "the bytes in use");
  assert.equal(i32[runtime.DATA_PAGES_USED_INDEX], pages, "the pages in use");
  assert.deepEqual(
    adoptable,
    adoptable.map((_, sizeClass) => i32[runtime.ADOPTABLE_PAGES_INDEX + sizeClass]),
  );
  return bytes;
}

/** After recovery. It fails if any record but those of `living` is taken, or if anything that threads share is held. */
export function assertNothingHeld(runtime, living) {
  const { i32 } = runtime.heap;
  const taken = [1, 2, 3, 4].filter((number) => runtime.ticketOf(number) !== 0 && !living.includes(number));
  assert.deepEqual(taken, [], "the records of dead threads");
  assert.equal(runtime.clockHolder(), 0, "the sequence lock");
  for (const word of ["GATE_INDEX", "GATE_QUEUE_INDEX", "EVICTING_INDEX", "SLEEPERS_INDEX", "CORPSES_INDEX"])
    assert.equal(i32[runtime[word]], 0, word);
  const [first, step] = [runtime.lockIndexOf(runtime.orecOf(0)), 2 * runtime.OREC_WORDS];
  // Engines without ownership records end their memory here.
  for (let lock = first; lock < i32.length; lock += step) if (i32[lock] !== 0) assert.fail("a record is locked");
}
