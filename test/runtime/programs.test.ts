// The programs hold their own tests, because they have to pass through the compiler and be loaded by real workers.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { repository } from "../hosts/support/sandbox.js";
import { fixtures, node, transform } from "../support/compiling.js";
import { inLongRun, isLongRun, isQuickRun, unlessQuick } from "../support/long.js";
import { LAYOUT } from "./support/layout.js";

const folder = join(fixtures, "programs");
const programs = readdirSync(folder).flatMap((name) => /^(?!support)(.*)\.ts$/.exec(name)?.[1] ?? []);

let lifted: string;
let plain: string;
let projects: string[] = [];
beforeAll(async () => {
  const flags = [["--js"], ...unlessQuick(["--js", "--no-semantic"])];
  [lifted, plain] = projects = await Promise.all(flags.map((some) => transform(folder, ...some)));
});
afterAll(() => projects.forEach((project) => rmSync(project, { recursive: true })));

async function run(project: string, program: string, env: NodeJS.ProcessEnv, flags: string[] = []): Promise<void> {
  const preload = [env.PRELOAD, env.COUNTERS].flatMap((name) =>
    name ? ["--require", join(repository, "test/support", name)] : [],
  );
  const report = await node([...flags, ...preload, "--test-reporter=tap", join(project, `${program}.js`)], {
    LAYOUT,
    ...env,
  });
  expect(report).toMatch(/^# pass [1-9]\d*\n# fail 0\n# cancelled 0\n# skipped 0$/m);
}

test.each(programs)("lifted: %s", (program) => run(lifted, program, { LIFTED: "yes" }));

// Without WebAssembly and with every fence, as on ARM or under a strict page policy.
test.each([...unlessQuick("isolation"), ...inLongRun("lifting", "control")])("not lifted, portable: %s", (program) =>
  run(plain, program, { TSTM_PORTABLE: "1" }),
);

const singleOptions = inLongRun<NodeJS.ProcessEnv>({ TSTM_ORECS: "tag" }, { TSTM_CLOCK: "tick" });
/** On this clock, several transactions get the same reading. */
const allOptions = {
  TSTM_CLOCK: "tick",
  TSTM_ORECS: "tag",
  TSTM_CONTENTION: "priority",
  PRELOAD: "clock.cjs",
  CLOCK_STEP: "2000",
};
const timestamped = ["tl2", "lsa", "patient"].flatMap((TSTM_ENGINE) =>
  [...(TSTM_ENGINE === "tl2" ? [{}] : inLongRun({})), ...singleOptions, ...unlessQuick(allOptions)].map((options) => ({
    TSTM_ENGINE,
    ...options,
  })),
);
const configurations: NodeJS.ProcessEnv[] = [
  ...inLongRun({ TSTM_CONTENTION: "priority" }),
  ...timestamped,
  ...["2pl", "rtc", "rtc-fc", "lock", "adaptive"].map((TSTM_ENGINE) => ({ TSTM_ENGINE })),
];

describe.each(configurations.map((env) => ({ name: Object.values(env).join(", "), env })))("$name", ({ env }) => {
  test.skipIf(isQuickRun && env.TSTM_ENGINE !== "tl2")("conformance, while the counters wrap", () =>
    run(lifted, "conformance", { ...env, COUNTERS: "wrapping.js" }),
  );
  test("engines", () => run(lifted, "engines", env));
});

test.each(["tl2", ...inLongRun("patient", "rtc-fc")])("the relaxed models under %s", (TSTM_ENGINE) =>
  run(lifted, "relaxed", { TSTM_ENGINE }),
);

test.each(["tl2", ...inLongRun("lsa", "patient", "2pl", "rtc", "rtc-fc", "lock", "adaptive")])(
  "stack overflows under %s",
  (TSTM_ENGINE) => run(lifted, "overflow", { TSTM_ENGINE }),
);

// Without inlining, each of the runtime's calls is a place where the stack can run out.
test.runIf(isLongRun)("stack overflows while a combiner serves its own request", () =>
  run(lifted, "overflow", { TSTM_ENGINE: "rtc-fc" }, ["--no-turbo-inlining"]),
);

test.runIf(isLongRun)("TL2 itself conforms, portable and not lifted", () =>
  run(plain, "conformance", { TSTM_ENGINE: "tl2", TSTM_PORTABLE: "1" }),
);

test.each([
  ...unlessQuick<NodeJS.ProcessEnv>({ TSTM_ENGINE: "tl2" }, { PRELOAD: "other-system.cjs" }),
  ...inLongRun({ TSTM_ENGINE: "patient", TSTM_ORECS: "tag" }, { TSTM_ENGINE: "lock" }),
])("deaths: %j", (env) => run(lifted, "deaths", env));
