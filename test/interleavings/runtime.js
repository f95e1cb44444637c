// Loads a private instance of the built runtime, with any planted bug, in a host that the scheduler controls.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const built = readFileSync(new URL("../../packages/runtime/dist/core.js", import.meta.url), "utf8");

/** Changes a number of the runtime's, where it is declared and where the build has put it in. */
export const constant = (name, value) => [
  new RegExp(`\\(\\d+ /\\* ${name} \\*/\\)|(?<=const ${name} = ).*(?=;)`, "g"),
  String(value),
];

const ANY_THREAD = [
  [/const nodeProcess = .*;/, "const nodeProcess = host.process;"],
  [/const mayBlock = .*;/, "const mayBlock = true;"],
  [/(const spin = function|function spin) ?\(turns\) \{/, "$& return host.giveWay();"],
];
const CLIENT = [
  // So that a waiter falls asleep while the other thread still has work to do.
  [/glance < \(\d+ \/\* GLANCES\S* \*\/\) && this/, "false && this"],
  constant("GLANCES_BEFORE_SLEEP", 1),
  [/const startServer = function ?\(server\) \{/, "$& return;"],
  [/\nreturn \[(?=.*\];\n\}\)\(\);\nexport)/, "\nhost.expose((name) => eval(name));$&"],
  [/\nexport \{.*\};\s*$/, ""],
];
/** Recovery reads every record. */
const FEW_RECORDS = [constant("OREC_COUNT", 4096)];
/** So that a scenario's few cells are work for rtc's secondary server too. */
const SMALL_REQUESTS = [constant("LONG_WRITE_LOG", 2), constant("BIT_WIDTH", 6)];
/** So that a scan of a few cells posts a sentinel when it first asks, and relies on it when it asks again. */
const EAGER_SCANS = ["SHORTEST_ARRAY", "WARM_UP", "PROBATION"].map((name) => constant(name, 1));
export const forSmallScenarios = (source) =>
  changed(source, [
    ...SMALL_REQUESTS,
    ...EAGER_SCANS,
    constant("PATIENT_GLANCES", 50),
    [/Math.imul\(address >> 3,/, "Math.imul(address,"],
  ]);

function changed(source, changes) {
  for (const [pattern, replacement] of changes) {
    if (source.search(pattern) < 0) throw new Error(`The runtime no longer has ${pattern}.`);
    source = source.replace(pattern, replacement);
  }
  return source;
}

/** Returns a function that makes instances. Each has every top-level name of the runtime as a property. */
export function runtimeWith(bug, rewrite = (source) => source, sizes = FEW_RECORDS) {
  return instancesOf(rewrite(changed(built, [...ANY_THREAD, ...CLIENT, ...sizes, ...(bug ? [bug] : [])])));
}

/** The program of rtc's servers, for `instancesOf`. It does not start by itself. */
export async function bundleServer() {
  const { rollup } = await import("rollup");
  const input = fileURLToPath(new URL("../../packages/runtime/build/engines/remote/server.js", import.meta.url));
  const { output } = await (await rollup({ input, onwarn() {} })).generate({ format: "es" });
  const start = [/\nif \(workerThreads\)\s+run\([^]*/, "\nhost.expose((name) => eval(name));"];
  return changed(output[0].code, [...ANY_THREAD, ...SMALL_REQUESTS, constant("IDLE_ROUNDS", 1), start]);
}

export function instancesOf(source) {
  const load = new Function("host", "Atomics", "performance", "Date", "globalThis", `"use strict"; ${source}`);
  return (
    env,
    { giveWay = () => {}, atomics = Atomics, now = () => performance.now(), clock, system, ...hooks } = {},
  ) => {
    let evaluate;
    // Portable, so that every atomic step goes through Atomics.
    const process = { env: { ...env, TSTM_PORTABLE: "1" }, hrtime: clock?.hrtime, ...system };
    const host = { ...hooks, process, giveWay, expose: (given) => (evaluate = given) };
    // Each instance stands for a thread, and so has a global object of its own.
    load(host, atomics, { now, timeOrigin: 0 }, clock ?? Date, {});
    return new Proxy({}, { get: (known, name) => (known[name] ??= evaluate(name)) });
  };
}
