import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { findChange, Inputs } from "../project/inputs.js";
import { reportingBadInput } from "./print.js";

/** Polling what the build looked at also sees files that are still missing, and works on every file system. */
const POLL_MS = 250;

/** Runs `build` after each change to its inputs. It returns the paths of its output, or undefined if it failed. */
export async function watch(build: (inputs: Inputs) => string[] | undefined): Promise<never> {
  let previousOutputs: string[] = [];
  for (;;) {
    const inputs = new Inputs();
    const exitCode = await reportingBadInput(() => {
      const outputs = build(inputs);
      if (!outputs) return 1;
      const kept = new Set(outputs);
      for (const path of previousOutputs) if (!kept.has(path)) rmSync(path, { force: true });
      previousOutputs = outputs;
      return 0;
    }).catch((crash: unknown) => console.error(crash));
    console.error(`tstm: ${exitCode === 0 ? "compiled" : "failed"}; watching for changes`);

    const { observations } = inputs;
    do await sleep(POLL_MS);
    while (findChange(observations) === undefined);
  }
}
