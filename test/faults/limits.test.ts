// Up to each limit all works. Past it the error names the limit, nothing is changed, and the heap stays usable.
// The limits that would take too long to reach are lowered.
import { expect, test } from "vitest";
import { constant } from "../interleavings/runtime.js";
import { newHeap } from "./support/threads.js";

const refusal = (code: string, message: RegExp) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

test("threads: 1,024 at a time, and any number in turn, whether they leave or die", () => {
  const join = newHeap();
  const [founder, visitor] = [join(), join()];
  const visits = founder.SharedArray.from([0, ""]);
  const handle = visitor.receive(founder.share(visits));
  const bytes = founder.stats().heapBytesUsed;
  const { thread, tx } = visitor;

  for (let life = 1; life <= 10_000; life++) {
    // In the second half it takes no pages.
    handle.splice(0, 2, handle.at(0) + 1, life < 5000 ? `${life % 10}` : 0);
    if (life % 2 === 0) visitor.leaveHeap();
    else {
      // Nobody looks for the dead until places or pages run out.
      visitor.reportDeath(thread.number, thread.ticket);
      [thread.number, tx.depth] = [0, visitor.UNREADY];
    }
  }
  founder.patrol();
  visits.fill("", 1);
  expect([visits.at(0), founder.stats().heapBytesUsed]).toEqual([10_000, bytes]);

  for (let threads = 1; threads < 1024; threads++) visitor.claimThreadRecord(() => {});
  expect(join).toThrow(refusal("LIMIT", /1024 threads/));
  visitor.releaseThreadRecord();
  expect(join().thread.number).toBe(1024);
});

test("heap: 3 GiB, up to its last pages", () => {
  expect(newHeap({ TSTM_HEAP_BYTES: String(3 * 2 ** 30 + 1) })).toThrow(refusal("BAD_CONFIGURATION", /3221225472/));
  const runtime = newHeap({ TSTM_HEAP_BYTES: String(3 * 2 ** 30) })();
  // Untouched, this costs nothing.
  runtime.allocate((3 * 2 ** 30 - 2 ** 20) / 8);
  runtime.letGo();
  const items = ["a text", 2n ** 70n, new runtime.SharedMap([["key", "value"]])];
  const array = runtime.SharedArray.from(items);
  expect(8 * runtime.share(array).address).toBeGreaterThan(3 * 2 ** 30);
  expect([array.at(0), array.at(1), array.at(2).get("key")]).toEqual([items[0], items[1], "value"]);
  expect(() => array.push("x".repeat(2 ** 20))).toThrow(refusal("HEAP_FULL", /3221225472 bytes.*heapBytes/));
});

test("strings and arrays: what the heap holds", () => {
  const { SharedArray, stats } = newHeap()();
  const array = SharedArray.from([0]);
  for (const text of ["x".repeat(3_500_000), "並".repeat(1_500_000)]) {
    expect(array.fill(text).at(0) === text).toBe(true);
    array.fill(0);
    expect(() => array.fill(text + text)).toThrow(refusal("HEAP_FULL", /heapBytes/));
  }
  const bytes = stats().heapBytesUsed;
  for (const length of [2 ** 19, 2 ** 31, Infinity])
    expect(() => SharedArray.from({ length })).toThrow(refusal("HEAP_FULL", /heapBytes/));
  expect([[...array], stats().heapBytesUsed]).toEqual([[0], bytes]);
});

test("writes: two million even in a full heap", () => {
  const runtime = newHeap()();
  const { runBlock, appendWrite, heap } = runtime;
  const array = runtime.SharedArray.from([0]);
  expect(() => {
    for (; ; runtime.letGo()) runtime.allocate(runtime.PAGE_WORDS);
  }).toThrow(refusal("HEAP_FULL", /is full/));
  const increment = (times: number): void =>
    runBlock(() => {
      const [place, { INCREMENT }] = [runtime.element(array, 0), runtime];
      for (let turn = 0; turn < times; turn++) heap.f64[appendWrite(place, INCREMENT)] = 1;
    });
  expect(() => increment(Infinity)).toThrow(refusal("HEAP_FULL", /more than 2097152 writes.*Split the block/));
  increment(2 ** 21);
  expect(array.at(0)).toBe(2 ** 21);
});

test("reads", () => {
  const { SharedArray } = newHeap({}, constant("MAX_ENTRIES", 8192))();
  const array = SharedArray.from({ length: 10_000 }, () => 1);
  expect(() => array.indexOf(2)).toThrow(refusal("LIMIT", /can read 8192 places/));
  expect(array.indexOf(2, 7000)).toBe(-1);
});

test("nesting: what the stack holds", () => {
  const { SharedArray, runBlock } = newHeap()();
  const array = SharedArray.from([]);
  const nest = (depth: number): unknown => depth > 0 && runBlock(() => (array.push(depth), nest(depth - 1)));
  nest(1000);
  expect(() => nest(Infinity)).toThrow(RangeError);
  expect(array.length).toBe(1000);
});

test("fields, and classes", () => {
  const { Shared, defineClass } = newHeap({}, constant("MAX_CLASSES", 2))();
  const objectWith = (fields: number) => {
    const sharedClass = class extends Shared {};
    defineClass(
      sharedClass,
      `test#${fields}`,
      Array.from({ length: fields }, (_, index) => `field${index}`),
    );
    return new sharedClass();
  };
  expect(Object.assign(objectWith(1023), { field1022: "last" }).field1022).toBe("last");
  expect(() => objectWith(1024)).toThrow(refusal("LIMIT", /1024 fields; a shared class can have 1023/));
  objectWith(1);
  expect(() => objectWith(2)).toThrow(refusal("LIMIT", /room for 2 shared classes/));
});
