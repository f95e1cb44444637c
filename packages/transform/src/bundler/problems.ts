import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostic } from "../diagnostics/format.js";

/** A diagnostic, or a fault in the input, in the parts from which bundlers make their messages. */
export interface Problem {
  readonly message: string;
  /** The call chain and the help. */
  readonly notes: readonly string[];
  /** As `tstm check` prints it. */
  readonly text: string;
  readonly place?: Place;
}

export interface Place {
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 0. */
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
  readonly frame: string;
}

export function problemOf(diagnostic: Diagnostic, source: string): Problem {
  const { file, start, length, line, column, code, message } = diagnostic;
  const text = formatDiagnostic(diagnostic, source).trimEnd();
  const [, , shown, underline, ...notes] = text.split("\n");
  const [lineText] = source.slice(start - column + 1).split(/[\r\n\u2028\u2029]/, 1);
  return {
    message: `TSTM${code}: ${message}`,
    notes: notes.map((note) => note.slice(2)),
    text,
    place: { file, line, column: column - 1, length, lineText, frame: `${shown}\n${underline}` },
  };
}

export function faultOf({ message }: Error): Problem {
  return { message, notes: [], text: `tstm: ${message}` };
}
