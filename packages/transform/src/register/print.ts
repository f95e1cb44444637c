import { readFileSync, writeSync } from "node:fs";
import { debuglog } from "node:util";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostic, isError } from "../diagnostics/format.js";
import { decode } from "../project/decode.js";
import { digest } from "../project/inputs.js";
import { isFile } from "../project/probes.js";
import type { RunnableModule } from "./runnable.js";

/** Warnings beyond this many are printed by each thread that meets them. */
const PRINTED_CAPACITY = 1 << 14;

/** Why a module cannot be loaded, ready to print. The loader's own stack would tell the user nothing. */
export class LoadError extends Error {
  constructor(message: string) {
    super(message);
    this.stack = message;
  }
}

/** Straight to the descriptor: another thread's `process.stderr` waits for the main thread, which may be ending. */
export function print(text: string): void {
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}

/** Shown with NODE_DEBUG=tstm. */
export function trace(message: string): void {
  if (debuglog("tstm").enabled) print(`tstm: ${message}\n`);
}

/** Throws if any of `modules` has an error. Otherwise prints those warnings that no thread has printed yet. */
export function reportDiagnostics(modules: readonly RunnableModule[], printed: Int32Array): void {
  const diagnostics = modules.flatMap((module) => module.diagnostics);
  const faults = modules.flatMap(({ fault }) => (fault === undefined ? [] : `tstm: ${fault}\n`));
  if (faults.length > 0 || diagnostics.some(isError)) {
    throw new LoadError([...diagnostics.map(render), ...faults].join("").trimEnd());
  }
  for (const warning of diagnostics) if (claim(printed, warning)) print(render(warning));
}

/** A hash set in shared memory. */
export function createPrintedSet(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(PRINTED_CAPACITY * Int32Array.BYTES_PER_ELEMENT));
}

/** True for the first thread to ask. */
function claim(printed: Int32Array, { file, start, code, message }: Diagnostic): boolean {
  const hash = Number.parseInt(digest(`${file} ${start} ${code} ${message}`).slice(0, 8), 16) | 0 || 1;
  for (let step = 0; step < PRINTED_CAPACITY; step++) {
    const held = Atomics.compareExchange(printed, (hash + step) & (PRINTED_CAPACITY - 1), 0, hash);
    if (held === 0 || held === hash) return held === 0;
  }
  return true;
}

function render(diagnostic: Diagnostic): string {
  return formatDiagnostic(diagnostic, isFile(diagnostic.file) ? decode(readFileSync(diagnostic.file)) : "");
}
