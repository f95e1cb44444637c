import { readFileSync } from "node:fs";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostic, isError } from "../diagnostics/format.js";
import { decode } from "../project/decode.js";
import { digest } from "../project/inputs.js";
import { isFile } from "../project/probes.js";
import { LoadError, print } from "./print.js";
import type { RunnableModule } from "./runnable.js";

/** Throws if any of `modules` has an error. Otherwise prints those warnings that no thread has printed yet. */
export function reportDiagnostics(modules: readonly RunnableModule[], printed: Int32Array): void {
  const diagnostics = modules.flatMap((module) => module.diagnostics);
  const faults = modules.flatMap(({ fault }) => (fault === undefined ? [] : `tstm: ${fault}\n`));
  if (faults.length > 0 || diagnostics.some(isError)) {
    throw new LoadError([...diagnostics.map(render), ...faults].join("").trimEnd());
  }
  for (const warning of diagnostics) if (claim(printed, warning)) print(render(warning));
}

/** True for the first thread to ask. */
function claim(printed: Int32Array, { file, start, code, message }: Diagnostic): boolean {
  const hash = Number.parseInt(digest(`${file} ${start} ${code} ${message}`).slice(0, 8), 16) | 0 || 1;
  for (let step = 0; step < printed.length; step++) {
    const held = Atomics.compareExchange(printed, (hash + step) & (printed.length - 1), 0, hash);
    if (held === 0 || held === hash) return held === 0;
  }
  return true;
}

function render(diagnostic: Diagnostic): string {
  return formatDiagnostic(diagnostic, isFile(diagnostic.file) ? decode(readFileSync(diagnostic.file)) : "");
}
