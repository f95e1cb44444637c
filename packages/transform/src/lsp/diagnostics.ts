// The compiler's diagnostics in the protocol's terms.
import { resolve } from "node:path";
import * as lsp from "vscode-languageserver";
import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/format.js";
import type { OpenFiles } from "./open-files.js";
import { documentOf, rangeIn } from "./positions.js";
import type { SourceView } from "./source-view.js";

export function toProtocol(diagnostic: Diagnostic, { analysis }: SourceView, open: OpenFiles): lsp.Diagnostic {
  const rangeOf = ({ file, start, length }: Span): lsp.Range =>
    rangeIn(documentOf(analysis.program.project.getSourceFileOrThrow(file).compilerNode), start, start + length);
  const { code, message, help, chain } = diagnostic;
  return {
    range: rangeOf(diagnostic),
    severity: isError(diagnostic) ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: "tstm",
    code: `TSTM${code}`,
    message: `${message}\n${help}`,
    ...(chain.length > 0 && {
      relatedInformation: chain.map((step) => ({
        location: { uri: open.uriOf(resolve(step.file)), range: rangeOf(step) },
        message: `via ${step.text}`,
      })),
    }),
  };
}

/** One that is not in the catalogue. By default it stands at the top of its file. */
export function fault(message: string, range: lsp.Range = lsp.Range.create(0, 0, 0, 1)): lsp.Diagnostic {
  return { range, severity: lsp.DiagnosticSeverity.Error, source: "tstm", message };
}
