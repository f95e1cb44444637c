// tstm's diagnostics in TypeScript's form.
import { ts } from "ts-morph";
import { catalogue } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isError, notesOf } from "../diagnostics/format.js";

/** tsc prints "TS" and the code, which makes it TSTM1234 as everywhere else. */
const printedCode = (code: number): number => `TM${code}` as unknown as number;

export function toTypeScript(diagnostic: Diagnostic, program: ts.Program): ts.Diagnostic {
  const { file, start, length, message } = diagnostic;
  const kind = {
    code: printedCode(diagnostic.code),
    category: isError(diagnostic) ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
  };
  const next = notesOf(diagnostic).map((messageText) => ({ ...kind, messageText }));
  return {
    ...kind,
    file: program.getSourceFile(file),
    start,
    length,
    messageText: { ...kind, messageText: message, next },
  };
}

export function settingsFault(messageText: string): ts.Diagnostic {
  const nowhere = { file: undefined, start: undefined, length: undefined };
  return { ...nowhere, code: printedCode(catalogue.settings.code), category: ts.DiagnosticCategory.Error, messageText };
}

/** As tsc decides it. */
export function isPretty(options: ts.CompilerOptions | ts.BuildOptions, system: ts.System): boolean {
  if (options.pretty !== undefined) return Boolean(options.pretty);
  return !process.env.NO_COLOR && Boolean(process.env.FORCE_COLOR || system.writeOutputIsTTY?.());
}
