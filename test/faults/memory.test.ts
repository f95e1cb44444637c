// Wherever a thread can be stopped, its heap is copied, and the copy is recovered: not a byte may be lost or freed twice.
import { expect, test } from "vitest";
import { runtimeWith } from "../interleavings/runtime.js";
import { inLongRun } from "../support/long.js";
import { census, copyHeap } from "./support/heaps.js";
import { withStops } from "./support/stops.js";

/** How often the thread dies at one place in one step. */
const DEATHS_AT_A_PLACE = inLongRun(20)[0] ?? 4;
/** After every so many deaths, the thread that recovers dies too, at each of its own places. */
const DEATHS_TO_A_SECOND = inLongRun(101)[0] ?? 211;

const immortal = runtimeWith();

/** Each step is one transaction, or changes no count of bytes. `other` is a thread that stays alive. */
function stepsOf(victim, other) {
  const { runBlock, free, SharedArray, SharedMap } = victim;
  const texts = (count, length) => Array.from({ length: count }, (_, index) => `${index}`.padEnd(length, "."));
  const undone = (body) => expect(() => runBlock(() => (body(), expect.fail("undone")))).toThrow("undone");
  const register = (sharedClass) => victim.numberOfClass(victim.layoutOfConstructor(sharedClass));
  let array, map;
  return {
    "a first class": () => register(SharedArray),
    "a second class": () => register(SharedMap),
    "new strings": () => runBlock(() => (array = SharedArray.from(texts(5, 5000)))),
    "replaced strings": () => runBlock(() => array.fill("short")),
    "a span": () => runBlock(() => (array[0] = "x".repeat(40_000))),
    "a freed span": () => runBlock(() => (array[0] = 0)),
    "an undone block": () => undone(() => SharedArray.from(texts(3, 20_000))),
    "logs that grow": () => runBlock(() => (map = new SharedMap(texts(400, 20).map((text, key) => [key, text])))),
    "pages given up": () => victim.disownPages(),
    "pages that run empty": () => runBlock(() => free(map)),
    "adopted pages": () => runBlock(() => array.push(...texts(4, 6), ...texts(1, 7000))),
    "a full page": () => runBlock(() => array.push(...texts(1, 7000))),
    "a cell taken back": [
      () => other.receive(victim.share(array)).pop(),
      () => runBlock(() => array.push(...texts(1, 7000))),
    ],
    "a full heap": () => expect(() => runBlock(() => (array[0] = "x".repeat(1 << 20)))).toThrow("is full"),
    "a freed array": () => runBlock(() => free(array)),
  };
}

/** Calls `die` at the first few visits to each place, until `action` returns. */
function stopper(times: number) {
  let die: (() => void) | undefined;
  const visits = new Map<number, number>();
  return {
    mayStop(place: number): void {
      if (die === undefined) return;
      const visit = (visits.get(place) ?? 0) + 1;
      visits.set(place, visit);
      if (visit <= times) die();
    },
    during(action: () => unknown, onDeath: () => void): void {
      visits.clear();
      die = onDeath;
      action();
      die = undefined;
    },
  };
}

/** Returns the number of deaths. */
function dieEverywhere(engine: string, mortal: ReturnType<typeof runtimeWith>): number {
  const env = { TSTM_ENGINE: engine, TSTM_HEAP_BYTES: String(1 << 20) };
  const [first, second] = [stopper(DEATHS_AT_A_PLACE), stopper(2)];
  const [other, victim, recoverer, last] = [immortal(env), mortal(env, first), mortal(env, second), immortal(env)];
  other.ensureReady();
  victim.joinHeap(other.heap.memory);
  for (const runtime of [recoverer, last]) runtime.ensureHeap();
  // The copies are made and counted by code without stops.
  const [original, copy] = [other, immortal(env)];
  copy.joinHeap(recoverer.heap.memory);

  const recoverAll = (runtime) => runtime.patrol((record) => record !== other.thread.record);
  let deaths = 0;
  const bytesAfterDeaths = (step: () => unknown): Set<number> => {
    const outcomes = new Set<number>();
    const dieAgain = (): void => {
      copyHeap(copy, last);
      recoverAll(last);
      outcomes.add(census(last));
    };
    first.during(step, () => {
      copyHeap(original, copy);
      recoverer.claimThreadRecord(() => {});
      if (++deaths % DEATHS_TO_A_SECOND === 0) second.during(() => recoverAll(recoverer), dieAgain);
      else recoverAll(recoverer);
      outcomes.add(census(copy));
    });
    return outcomes;
  };

  victim.ensureReady();
  const levels: number[] = [];
  for (const [name, step] of Object.entries(stepsOf(victim, other))) {
    const [prepare, act] = Array.isArray(step) ? step : [() => {}, step];
    prepare();
    const before = census(original);
    const outcomes = bytesAfterDeaths(act);
    const after = census(original);
    expect(
      [...outcomes].filter((bytes) => bytes !== before && bytes !== after),
      name,
    ).toEqual([]);
    levels.push(after);
  }
  expect(levels.at(-1), "all but the two classes").toBe(levels[1]);
  return deaths;
}

test.each(["norec", "tl2", ...inLongRun("patient", "lock")])(
  "under %s, a dead thread's memory comes back",
  (engine) => {
    expect(dieEverywhere(engine, runtimeWith(undefined, withStops))).toBeGreaterThan(3000);
  },
);

test.each([
  ["a block", /(createBlobIn = [^]*?letGo\(\);)/, "a first class"],
  ["a page", /(cutNewPage = [^]*?letGoOfPages\(\);)/, "the bytes in use"],
])("it catches a call while %s has no holder", (_, pattern, fault) => {
  expect(() => dieEverywhere("norec", runtimeWith([pattern, "$1 fence();"], withStops))).toThrow(fault);
});
