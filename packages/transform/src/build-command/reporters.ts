import type { ts } from "ts-morph";
import { isPretty } from "../tsc/tsc-diagnostics.js";
import type { Toolchain } from "./compiler.js";

/** tsc's own, as it sets them up. */
export interface Reporters {
  readonly diagnostic: ts.DiagnosticReporter;
  readonly summary: ts.ReportEmitErrorSummary | undefined;
  readonly watchStatus: ts.WatchStatusReporter;
  readonly projectStatus: ts.DiagnosticReporter;
}

export function reportersFor(options: ts.CompilerOptions | ts.BuildOptions, toolchain: Toolchain): Reporters {
  const { compiler, system, isMinified } = toolchain;
  const pretty = isPretty(options, system);
  const [plain, framed] = [false, true].map((frames) => compiler.createDiagnosticReporter(system, frames));
  return {
    diagnostic(found) {
      // A code frame would show the whole of a minified file.
      if (!pretty || isMinified(found.file)) return plain(found);
      framed({ ...found, relatedInformation: found.relatedInformation?.filter(({ file }) => !isMinified(file)) });
    },
    summary: pretty
      ? (count, files) => system.write(compiler.getErrorSummaryText(count, files, system.newLine, system))
      : undefined,
    watchStatus: compiler.createWatchStatusReporter(system, pretty),
    projectStatus: compiler.createBuilderStatusReporter(system, pretty),
  };
}
