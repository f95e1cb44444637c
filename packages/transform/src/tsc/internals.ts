// What tsc's own builder uses of TypeScript, and its typings leave out. The same in 5.9 and 6.0.
import type { ts } from "ts-morph";

/** One copy of TypeScript: the user's, or the one in ts-morph. The nodes of one mean nothing to another. */
export type Compiler = typeof ts & {
  getEmitScriptTarget(options: ts.CompilerOptions): ts.ScriptTarget;
  cloneCompilerOptions(options: ts.CompilerOptions): ts.CompilerOptions;
  convertToOptionsWithAbsolutePaths(
    options: ts.CompilerOptions,
    toAbsolute: (path: string) => string,
  ): ts.CompilerOptions;
  createCompilerHostWorker(options: ts.CompilerOptions, setParents: undefined, system: ts.System): ts.CompilerHost;
  sourceFileMayBeEmitted(file: ts.SourceFile, program: ts.Program): boolean;
  createDiagnosticReporter(system: ts.System, pretty?: boolean): ts.DiagnosticReporter;
  createWatchStatusReporter(system: ts.System, pretty?: boolean): ts.WatchStatusReporter;
  getErrorSummaryText(
    count: number,
    files: readonly (ts.ReportFileInError | undefined)[],
    newLine: string,
    host: ts.System,
  ): string;
  emitFilesAndReportErrorsAndGetExitStatus(
    program: ts.Program | ts.BuilderProgram,
    report: ts.DiagnosticReporter,
    write: (line: string) => void,
    summarize: ts.ReportEmitErrorSummary | undefined,
  ): ts.ExitStatus;
  executeCommandLine(system: ts.System, afterBuild: () => void, args: readonly string[]): void;
};

export interface TscProgram extends ts.Program {
  /** The one part of a file's semantic diagnostics that an incremental build asks for each time. */
  getProgramDiagnostics(file: ts.SourceFile): readonly ts.Diagnostic[];
  getCommonSourceDirectory(): string;
  /** Set for the declarations that a referenced project emits. */
  getRedirectFromOutput(path: string): object | undefined;
  forEachResolvedModule(
    visit: (resolution: ts.ResolvedModuleWithFailedLookupLocations, specifier: string) => void,
    file: ts.SourceFile,
  ): void;
  getBuildInfo?(): object;
  writeFile: ts.WriteFileCallback;
}

export interface TscFile extends ts.SourceFile {
  /** Differs from `resolvedPath` for declarations that stand in for a referenced project's source. */
  readonly path: string;
  readonly resolvedPath: string;
  /** A builder emits a file again when this changes. Absent without a builder. */
  version?: string;
  /** Set in a language service. */
  readonly scriptSnapshot?: object;
  /** Set for a second copy of one version of a package. */
  readonly redirectInfo?: { readonly redirectTarget: ts.SourceFile };
}

export interface WriteData {
  /** A builder's signature of a declaration file covers the text before this. */
  sourceMapUrlPos?: number;
}

/** As `emitOnlyDtsFiles`: JavaScript and no declarations. */
export const ONLY_JAVASCRIPT = 0 as unknown as boolean;

export function isSupported({ versionMajorMinor }: { versionMajorMinor: string }): boolean {
  return versionMajorMinor === "5.9" || versionMajorMinor.startsWith("6.");
}
