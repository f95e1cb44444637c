import { join } from "node:path";
import { expect, test } from "vitest";
import { repository } from "../hosts/support/sandbox.js";
import { node } from "../support/compiling.js";

const PRELUDE = `
  const { configure, SharedArray } = require("tstm");
  const { engineStats } = require("tstm/expert");
  const { Worker } = require("node:worker_threads");
  const attempt = (action) => { try { return action(); } catch (error) { return error.code + ": " + error.message; } };`;

/** Prints the value of `code`, or its error. */
async function outcome(code: string, env: NodeJS.ProcessEnv = {}): Promise<string> {
  const program = `const PRELUDE = ${JSON.stringify(PRELUDE)}; ${PRELUDE} console.log(attempt(() => { ${code} }))`;
  return node(["--require", join(repository, "test/support/clock.cjs"), "-e", program], env);
}

const inWorker = (code: string): string =>
  `new Worker(PRELUDE + ${JSON.stringify(`console.log(attempt(() => ${code}))`)}, { eval: true }); return "";`;

test("configure() comes before the environment, and a worker gets its heap's engine", async () => {
  const code = `configure({ engine: "lsa", clock: "tick" }); ${inWorker("engineStats().engine")}`;
  expect((await outcome(code, { TSTM_ENGINE: "tl2" })).trim()).toBe("lsa");
});

test.each([
  ['{ engine: "tl3" }', /BAD_CONFIGURATION: engine \(or TSTM_ENGINE\) is "tl3"; it must be one of norec, tl2,/],
  ['{ contention: "polite" }', /must be one of backoff, priority/],
  ['{ engine: "2pl", orecs: "tag" }', /is for the engines tl2, lsa and patient, and the engine is 2pl/],
  ['{ engine: "tl2", orecs: "tag", heapBytes: 2 ** 31 }', /whole number from 65536 to 1610612736/],
])("configure(%s) is refused", async (options, message) => {
  expect(await outcome(`configure(${options})`)).toMatch(message);
});

test("the environment's clock and records are defaults, for the engines that have them", async () => {
  expect(await outcome("return engineStats().engine", { TSTM_CLOCK: "tick", TSTM_ORECS: "tag" })).toBe("norec\n");
});

test.each([
  [{ CLOCK_STEP: "100000" }, /"tick".* cannot be used here: this host's clock moves in steps of \d+ ns/],
  [{ CLOCK_STEP: "none" }, /no fine clock that all threads share/],
  [
    { CLOCK_SKEW: "1" },
    /BAD_CONFIGURATION.*this thread's clock is \d+ ms from that of the thread that gave it the heap/,
  ],
])("tick is refused with a reason: %j", async (env, message) => {
  const code = `configure({ engine: "tl2", clock: "tick" }); ${inWorker("SharedArray.from([1]).length")}`;
  expect(await outcome(code, env)).toMatch(message);
});

test("the servers commit, and neither keep the process alive nor count as threads that could end a retry", async () => {
  const code = `
    const cells = SharedArray.from([0]);
    while (engineStats().mainServerCommits === 0) cells.fill(1);
    return attempt(() => new (require("tstm").SharedQueue)().take());`;
  expect(await outcome(code, { TSTM_ENGINE: "rtc" })).toMatch(/^WOULD_BLOCK.*no other thread/);
});
