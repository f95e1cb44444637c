// Loads a private instance of the built runtime, with any planted bug, in a host that the scheduler controls.
import { readFileSync } from "node:fs";

const built = readFileSync(new URL("../../packages/runtime/dist/core.js", import.meta.url), "utf8");

const HOST = [
  [/const nodeProcess = .*;/, "const nodeProcess = host.process;"],
  [/const mayBlock = .*;/, "const mayBlock = true;"],
  // So that a waiter falls asleep while the other thread still has work to do.
  [/glance < \(\d+ \/\* GLANCES\S* \*\/\) && this/, "false && this"],
  // Recovery reads every record.
  [/\(\d+ \/\* OREC_COUNT \*\/\)/g, "4096"],
  [/const spin = function ?\(turns\) \{/, "$& return host.giveWay();"],
  [/\nreturn \[(?=.*\];\n\}\)\(\);\nexport)/, "\nhost.expose((name) => eval(name));$&"],
  [/\nexport \{.*\};\s*$/, ""],
];

/** Returns a function that makes instances. Each has every top-level name of the runtime as a property. */
export function runtimeWith(bug) {
  let source = built;
  for (const [pattern, replacement] of bug ? [...HOST, bug] : HOST) {
    if (source.search(pattern) < 0) throw new Error(`The runtime no longer has ${pattern}.`);
    source = source.replace(pattern, replacement);
  }
  const load = new Function("host", "Atomics", "performance", `"use strict"; ${source}`);
  return (env, { giveWay = () => {}, atomics = Atomics, now = () => performance.now() } = {}) => {
    let evaluate;
    // Portable, so that every atomic step goes through Atomics.
    const process = { env: { ...env, TSTM_PORTABLE: "1" } };
    load({ process, giveWay, expose: (given) => (evaluate = given) }, atomics, { now, timeOrigin: 0 });
    return new Proxy({}, { get: (known, name) => (known[name] ??= evaluate(name)) });
  };
}
