import { isAbsolute, relative } from "node:path";
import type { Diagnostic, Span } from "./diagnostic.js";

/** A longer line is clipped around the span. */
const FRAME_WIDTH = 160;

/** A path as the user would type it. */
export function displayPath(path: string): string {
  return isAbsolute(path) ? relative(process.cwd(), path) || "." : path;
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

/** The headline, a code frame from the file's `text`, the call chain and the help. Ends in a blank line. */
export function formatDiagnostic(diagnostic: Diagnostic, text: string): string {
  const { severity, code, message } = diagnostic;
  const notes = notesOf(diagnostic).map((note) => `  ${note.replaceAll("\n", "\n        ")}`);
  const headline = `${location(diagnostic)} - ${severity} TSTM${code}: ${message}`;
  return [headline, "", ...codeFrame(diagnostic, text), ...notes, "", ""].join("\n");
}

/** The call chain and the help. */
export function notesOf({ chain, help }: Diagnostic): string[] {
  return [...chain.map((step) => `via ${step.text} (${location(step)})`), ...(help ? [`help: ${help}`] : [])];
}

function location({ file, line, column }: Span): string {
  return `${displayPath(file)}:${line}:${column}`;
}

function codeFrame({ start, length, line, column }: Span, text: string): string[] {
  const indent = column > FRAME_WIDTH ? FRAME_WIDTH / 4 : column - 1;
  const [shown] = text.slice(start - indent, start - indent + FRAME_WIDTH).split(/[\r\n\u2028\u2029]/, 1);
  // Tabs are kept, so that the underline moves as far as the code does.
  const padding = shown.slice(0, indent).replace(/[^\t]/g, " ");
  const underline = "~".repeat(Math.max(1, Math.min(length, shown.length - indent)));
  return [`  ${line} | ${shown}`, `  ${" ".repeat(String(line).length)} | ${padding}${underline}`];
}
