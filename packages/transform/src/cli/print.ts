import { formatDiagnostic, isError } from "../diagnostics/format.js";
import { causeOf, faultOfInput } from "../project/input-error.js";
import type { Program } from "../project/program.js";

/** The exit code of `action`; for bad input, 1 and the cause on one line. */
export async function reportingBadInput(action: () => number | Promise<number>): Promise<number> {
  try {
    return await action();
  } catch (error) {
    const fault = faultOfInput(error);
    if (fault === undefined) throw error;
    process.stderr.write(`tstm: ${fault}\n`);
    return 1;
  }
}

export function reportOutputFault(error: NodeJS.ErrnoException): void {
  // A reader such as `head` may leave early.
  if (error.code === "EPIPE") return;
  process.stderr.write(`tstm: cannot write to standard output: ${causeOf(error)}\n`);
  process.exitCode = 1;
}

/** Returns whether `files` are free of errors. */
export function printDiagnostics(program: Program, files: readonly string[], stream: NodeJS.WriteStream): boolean {
  const diagnostics = program.diagnosticsOf(files);
  for (const diagnostic of diagnostics)
    stream.write(formatDiagnostic(diagnostic, program.inputs.text(diagnostic.file)));
  return !diagnostics.some(isError);
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
