// The built runtime, driven through its accesses to shared memory one at a time. TSTM_PREEMPTIONS=2 makes a longer run.
import { describe, expect, test } from "vitest";
import { inLongRun, isLongRun } from "../support/long.js";
import { withThreads } from "./explore.js";
import { constant } from "./runtime.js";
import { scenarios } from "./scenarios.js";

const bound = Number(process.env.TSTM_PREEMPTIONS ?? 1);
/** Under the other engines these run as plain blocks. */
const ofNorec = Object.keys(scenarios).filter((name) => /solitary|scan/.test(name));
const small = Object.keys(scenarios)
  .filter((name) => !["a crowd", "independent writers", ...ofNorec].includes(name))
  .concat(inLongRun("independent writers"));

describe.each([
  ...["norec", ...inLongRun("tl2", "lsa", "2pl", "patient", "rtc", "rtc-fc", "lock", "adaptive")].map(
    (TSTM_ENGINE) => ({
      TSTM_ENGINE,
    }),
  ),
  { TSTM_ENGINE: "norec", CURRENT: "yes" },
  ...inLongRun({ TSTM_ENGINE: "tl2", TSTM_ORECS: "tag", TSTM_CONTENTION: "priority" }),
  ...inLongRun("tl2", "lsa", "patient").map((TSTM_ENGINE) => ({ TSTM_ENGINE, TSTM_CLOCK: "tick" })),
])("%j", (env) => {
  test("no interleaving breaks it", { timeout: 180_000 * bound ** 5 }, () =>
    withThreads(env, undefined, ({ exhaustively, atRandom }) => {
      for (const name of small) expect(exhaustively(name, bound), name).toBeGreaterThan(10);
      for (const name of Object.keys(scenarios)) atRandom(name, 15 * bound ** 5);
    }),
  );
});

test.each([{ TSTM_ENGINE: "tl2", TSTM_CLOCK: "tick" }, { WRAPS: "yes" }])(
  "nor does a clock that ties or wraps: %j",
  (env) =>
    withThreads(env, undefined, ({ exhaustively }) => {
      expect(exhaustively("two writers", bound)).toBeGreaterThan(10);
    }),
);

test("nor do batches that write in place, or scans that log nothing", { timeout: 180_000 * bound ** 5 }, () =>
  withThreads({ CURRENT: "yes" }, undefined, ({ exhaustively, withEveryDeath }) => {
    for (const name of ofNorec) {
      expect(exhaustively(name, bound), name).toBeGreaterThan(10);
      // A signal that dies leaves its sleeper waiting, rightly.
      if (name !== "a solitary signal") expect(withEveryDeath(name).deaths, name).toBeGreaterThan(5);
    }
  }),
);

test.runIf(isLongRun)("nor do rtc's servers, when they commit side by side", () =>
  withThreads({ TSTM_ENGINE: "rtc" }, undefined, ({ exhaustively, atRandom, count }) => {
    exhaustively("independent writers", bound);
    for (const name of ["two writers", "a sleeper", "a crowd"]) atRandom(name, 10 * bound ** 5);
    expect(Math.min(count("MAIN_SERVER_COMMITS"), count("SECONDARY_SERVER_COMMITS"))).toBeGreaterThan(0);
  }),
);

test.each(inLongRun("rtc"))("nor does a client of %s that gives up waiting for them", (TSTM_ENGINE) =>
  withThreads({ TSTM_ENGINE }, constant("PATIENCE_MILLISECONDS", 0.1), ({ exhaustively, atRandom }) => {
    expect(exhaustively("two writers", bound)).toBeGreaterThan(10);
    for (const name of Object.keys(scenarios)) atRandom(name, 15 * bound ** 5);
  }),
);

const recoverable = ["norec", ...inLongRun("tl2", "patient", "lock")];

test.each(recoverable)("%s loses nothing by a death just after a compare-and-swap", (TSTM_ENGINE) =>
  withThreads({ TSTM_ENGINE, COLD: "yes" }, undefined, ({ withDeathAfterEverySwap }) => {
    for (const name of ["strings that are replaced", "an irrevocable block"])
      for (const seed of [0, 1, 2]) expect(withDeathAfterEverySwap(name, seed), name).toBeGreaterThan(0);
  }),
);

test.each(recoverable)("%s survives a death before any store", (TSTM_ENGINE) =>
  withThreads({ TSTM_ENGINE }, undefined, ({ withEveryDeath }) => {
    for (const name of ["strings that are replaced", "an irrevocable block"])
      expect(withEveryDeath(name).deaths, name).toBeGreaterThan(20);
  }),
);

test("a thread that dies while it cuts a page leaves no page behind", () =>
  withThreads({ COLD: "yes" }, undefined, ({ withEveryDeath }) => {
    const { deaths, pages } = withEveryDeath("strings that are replaced", 19);
    expect(deaths).toBeGreaterThan(20);
    expect(pages).toBeLessThan(deaths / 2);
  }));

test.each([
  ["a skipped validation", "norec", /\|\| logsHold\(\)\)/, "|| true)", "two writers", /no serial order/],
  [
    "an early unlock",
    "norec",
    /leftGarbage = publishAlone\(\);\n(?= *tx)/,
    "i32[32] = tx.snapshot + 2; $&",
    "a writer and a reader",
    /no serial order|torn/,
  ],
  ["a lost notify", "norec", /Atomics.notify\(heap.i32, counter\);/, "", "a sleeper", /wake-up was lost/],
  [
    "an unguarded call",
    "norec",
    /(slowDown\(.*EAGER.*\);)\s*ensureConsistent\(\);/,
    "",
    "a writer and a reader",
    /torn view/,
  ],
  [
    "a single check",
    "lsa",
    /if \(version < snapshot\S*\.start\) \{/,
    "if (true) { return true;",
    "an undone writer",
    /no serial order|torn/,
  ],
  ["an unchecked compare set", "tl2", /snapshot\S*\.hasMovedFacts = true;/, "", "write skew", /no serial order/],
] as const)("it catches %s", async (_, TSTM_ENGINE, pattern, replacement, name, fault) => {
  const exploring = withThreads({ TSTM_ENGINE }, [pattern, replacement], ({ exhaustively }) => exhaustively(name, 2));
  await expect(exploring).rejects.toThrow(fault);
});

test.each([
  [
    "a tie that is taken for older",
    { TSTM_ENGINE: "tl2", TSTM_CLOCK: "tick" },
    /version < (?=snapshot\S*\.start)/g,
    "version <= ",
  ],
  ...inLongRun(["a request that hides its writes", { TSTM_ENGINE: "rtc" }, /if \(isWrite\)/, "if (false)"] as const),
] as const)("it catches %s", async (_, env, pattern, replacement) => {
  const exploring = withThreads(env, [pattern, replacement], ({ exhaustively }) => exhaustively("two writers", 2));
  await expect(exploring).rejects.toThrow(/no serial order/);
});

test.each([
  ["a sentinel that outlives a write", /retireDisturbedSentinels\(\);/, ";", "a scan"],
  ["one that outlives a write in place", /retireAllSentinels\(\);/, ";", "a scan and a solitary writer"],
  [
    "an undo in place that leaves the clock as it was",
    /\(held\S*\.since \+ 2\)/,
    "($& - (commits ? 0 : 2))",
    "a solitary writer that is undone",
  ],
] as const)("it catches %s", async (_, pattern, replacement, name) => {
  const exploring = withThreads({ CURRENT: "yes" }, [pattern, replacement], ({ exhaustively }) =>
    exhaustively(name, 2),
  );
  await expect(exploring).rejects.toThrow(/no serial order|torn/);
});
