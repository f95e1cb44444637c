// The real write-back and the real recovery, stopped before each of their stores in turn.
import { expect, test } from "vitest";
import { resumeWriteBack, writeBack } from "../../packages/runtime/src/engines/write-back.js";
import { FREE, INCREMENT, WRITE } from "../../packages/runtime/src/engines/write-log.js";
import { configure, heap } from "../../packages/runtime/src/heap/memory.js";
import { claimThreadRecord, INLINE_LOG, JOURNAL_END, thread } from "../../packages/runtime/src/heap/threads.js";
import { blobWord, LIVE, NULL, STRING_TAG, TAGGED } from "../../packages/runtime/src/heap/words.js";

configure({ heapBytes: 1 << 20 });
claimThreadRecord(() => {});
const views = { i32: heap.i32, high: heap.high, f64: heap.f64 };
const { i32, f64 } = views;
const log = thread.record + INLINE_LOG;
const data = log + 100;

type Word = number | [low: number, high: number];
const text = (address: number): Word => [blobWord(address, STRING_TAG), TAGGED];
const BEFORE: Word[] = [10, text(1000), 0.25, Infinity, [7, LIVE | 3], [NULL, TAGGED]];
const ENTRIES: [word: number, kind: number, value: Word][] = [
  [0, INCREMENT, 1],
  [0, INCREMENT, 2],
  [1, WRITE, text(2000)],
  [1, WRITE, 5],
  [2, INCREMENT, 0.5],
  [3, INCREMENT, -Infinity],
  [4, FREE, [0, 0]],
  [5, WRITE, text(3000)],
  [0, INCREMENT, 4],
];

function store(address: number, word: Word): void {
  if (typeof word === "number") f64[address] = word;
  else i32.set(word, 2 * address);
}

function prepare(): void {
  BEFORE.forEach((word, index) => store(data + index, word));
  ENTRIES.forEach(([word, kind, value], entry) => {
    store(log + 2 * entry, [data + word, kind]);
    store(log + 2 * entry + 1, value);
  });
  i32[2 * thread.record + JOURNAL_END] = 0;
}

/** The words, and the kinds in the log, which say what is to be freed. */
const state = (): number[] => [
  ...i32.subarray(2 * data, 2 * (data + BEFORE.length)),
  ...ENTRIES.map((_, entry) => i32[2 * (log + 2 * entry) + 1]),
];

/** Returns whether `action` was stopped, having made `stores` stores. */
function dies(stores: number, action: () => unknown): boolean {
  const death = new Error("dead");
  const mortal = <T extends object>(view: T): T =>
    new Proxy(view, {
      get: (target, key) => (key === "copyWithin" ? i32.copyWithin.bind(i32) : Reflect.get(target, key)),
      set(target, key, value) {
        if (stores-- === 0) throw death;
        return Reflect.set(target, key, value);
      },
    });
  Object.assign(heap, { i32: mortal(i32), high: mortal(views.high), f64: mortal(f64) });
  try {
    action();
    return false;
  } catch (error) {
    if (error !== death) throw error;
    return true;
  } finally {
    Object.assign(heap, views);
  }
}

test("a commit happens wholly or not at all, wherever its thread and then its recoverer die", () => {
  const commit = (): unknown => writeBack(thread.record, log, ENTRIES.length);
  prepare();
  const untouched = state();
  commit();
  const committed = state();
  expect([f64[data], f64[data + 1], f64[data + 2], committed.slice(-7, -5)]).toEqual([17, 5, 0.75, [-1000, -2000]]);

  let deaths = 0;
  for (let first = 0; prepare(), dies(first, commit); first++) {
    if (i32[2 * thread.record + JOURNAL_END] === 0) {
      expect(state()).toEqual(untouched);
      continue;
    }
    for (let second = 0, hasDied = true; hasDied; second++, deaths++) {
      prepare();
      dies(first, commit);
      hasDied = dies(second, resumeWriteBack);
      resumeWriteBack();
      expect(state(), `stores before the deaths: ${first}, ${second}`).toEqual(committed);
    }
  }
  expect(deaths).toBeGreaterThan(500);
});
