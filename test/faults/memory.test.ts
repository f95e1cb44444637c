// Wherever a thread can be stopped, its heap is copied, and the copy is recovered: not a byte may be lost or freed twice,
// and no record, lock or count may stay with the dead.
import { expect, test } from "vitest";
import { runtimeWith } from "../interleavings/runtime.js";
import { inLongRun } from "../support/long.js";
import { assertNothingHeld, census, copyHeap } from "./support/heaps.js";
import { onLinux } from "./support/linux.js";
import { withStops } from "./support/stops.js";

/** How often the thread dies at one place in one step. */
const DEATHS_AT_A_PLACE = inLongRun(20)[0] ?? 4;
/** After every so many deaths, the thread that recovers dies too, at each of its own places. */
const DEATHS_TO_A_SECOND = inLongRun(101)[0] ?? 211;

/** The threads' numbers in the system. Its list of threads is the only proof of a death here. */
const [OTHER, VICTIM, RECOVERER, LAST, DEAD] = [101, 102, 103, 104, 105];

const immortal = runtimeWith();

/** Each step is one transaction, or changes no count of bytes. `other` is a thread that stays alive, and `dead` one that does not. */
function stepsOf(victim, other, dead) {
  const { runBlock, free, SharedArray, SharedMap } = victim;
  const texts = (count, length) => Array.from({ length: count }, (_, index) => `${index}`.padEnd(length, "."));
  const undone = (body) => expect(() => runBlock(() => (body(), expect.fail("undone")))).toThrow("undone");
  const register = (sharedClass) => victim.numberOfClass(victim.layoutOfConstructor(sharedClass));
  let array, map;
  return {
    joining: () => victim.ensureReady(),
    "another's death": [
      () => {
        dead.ensureReady();
        dead.runAlone();
        dead.heap.i32[dead.EVICTING_INDEX] = 1;
      },
      () => victim.patrol(),
    ],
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
    "an irrevocable block": () => runBlock(() => (array[0] = 1), { mode: "irrevocable" }),
    "a block with priority": () => (victim.askForPriority(), runBlock(() => array[0]++)),
    "a sleep": () => expect(() => runBlock(() => array[0] > 9 || victim.retry(), { timeout: 1 })).toThrow("waited"),
    "a freed array": () => runBlock(() => free(array)),
    leaving: () => victim.leaveHeap(),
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
  const other = immortal(env, { system: onLinux(OTHER, [VICTIM]) });
  const victim = mortal(env, { ...first, system: onLinux(VICTIM, [OTHER]) });
  const recoverer = mortal(env, { ...second, system: onLinux(RECOVERER, [OTHER]) });
  const [last, dead] = [LAST, DEAD].map((own) => immortal(env, { system: onLinux(own, [OTHER]) }));
  other.ensureReady();
  for (const runtime of [victim, dead]) runtime.joinHeap(other.publishHeap());
  for (const runtime of [recoverer, last]) runtime.ensureHeap();
  // The copies are made and counted by code without stops.
  const [original, copy] = [other, immortal(env)];
  copy.joinHeap(recoverer.heap.memory);

  let deaths = 0;
  const bytesAfterDeaths = (step: () => unknown): Set<number> => {
    const outcomes = new Set<number>();
    const dieAgain = (): void => {
      copyHeap(copy, last);
      last.patrol();
      assertNothingHeld(last, [other.thread.number]);
      outcomes.add(census(last));
    };
    first.during(step, () => {
      copyHeap(original, copy);
      recoverer.claimThreadRecord(() => {});
      if (++deaths % DEATHS_TO_A_SECOND === 0) second.during(() => recoverer.patrol(), dieAgain);
      else recoverer.patrol();
      assertNothingHeld(copy, [other.thread.number, recoverer.thread.number]);
      outcomes.add(census(copy));
    });
    return outcomes;
  };

  const levels: number[] = [];
  for (const [name, step] of Object.entries(stepsOf(victim, other, dead))) {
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
  expect(levels.at(-1), "all but the two classes").toBe(levels[3]);
  return deaths;
}

test.each(["norec", ...inLongRun("tl2", "patient", "lock")])(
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

test.each([
  ["a thread's record", "claimFreeRecord", "the records of dead threads"],
  ["a free page", "claimFrom", "the bytes in use"],
  ["a page in use", "adopt\\S*", "whether a page is owned"],
])("it catches a swap in WebAssembly that takes %s", (_, taker, fault) => {
  const swap = new RegExp(
    `(const ${taker} = function ?\\((?:serial|start|sizeClass)[^]*?)Atomics.compareExchange\\([\\w.]+, (.*), (\\w+), (\\w+)\\)`,
  );
  const plant = runtimeWith([swap, "$1(compareAndSet($2, $3, $4) ? $3 : NaN)"], withStops);
  expect(() => dieEverywhere("norec", plant)).toThrow(fault);
});

test("it catches an eviction that outlives the gate's dead holder", () => {
  const pair = /(Atomics.store\(.*EVICTING_INDEX.*, 0\);)\s*(compareAndSet\(.*, gate, 0\);)/;
  expect(() => dieEverywhere("norec", runtimeWith([pair, "$2 $1"], withStops))).toThrow("EVICTING_INDEX");
});
