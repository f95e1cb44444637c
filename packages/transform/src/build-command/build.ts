// `tstm build`: tsc's command line, over programs to which tstm is attached.
import { dirname, resolve } from "node:path";
import type { ts } from "ts-morph";
import type { Flags } from "../options.js";
import { type Toolchain, toolchainFor } from "./compiler.js";
import { builderFactory, createProgram, type Session } from "./programs.js";
import { reportersFor } from "./reporters.js";
import { distrustingStaleRecords } from "./stamp.js";

const WATCHING = -1;

/** Ends the process with tsc's exit code, unless it is to watch. */
export function build(args: readonly string[], flags: Flags): void {
  const named = args[args.findIndex((arg) => /^(?:-p|--project|-b|--build)$/.test(arg)) + 1] ?? ".";
  const toolchain = toolchainFor(named.endsWith(".json") ? dirname(named) : named);
  const run = toolchain.compiler.isBuildCommand(args) ? buildSolution : buildProject;
  // As tsc does, so that all is printed when the process ends, which it then does without taking its heap apart.
  (toolchain.system as { setBlocking?(): void }).setBlocking?.();
  const exitCode = run(args, flags, toolchain) ?? leaveToTsc(args, toolchain);
  if (exitCode !== WATCHING) toolchain.system.exit(exitCode);
}

/** For a command line that compiles nothing: a faulty one, `--init`, `--showConfig` and the like. */
function leaveToTsc(args: readonly string[], { compiler, system }: Toolchain): number {
  let exitCode = 0;
  compiler.executeCommandLine({ ...system, exit: (code = 0) => void (exitCode = code) }, () => {}, args);
  return exitCode;
}

function buildSolution(args: readonly string[], flags: Flags, toolchain: Toolchain): number | undefined {
  const { compiler } = toolchain;
  const { projects, buildOptions, watchOptions, errors } = compiler.parseBuildCommand(args);
  if (errors.length > 0 || buildOptions.help) return undefined;
  const reporters = reportersFor(buildOptions, toolchain);
  const system = distrustingStaleRecords(toolchain.system, flags);
  const createBuilder = builderFactory({ ...toolchain, flags, reporters });
  const { diagnostic, projectStatus, watchStatus, summary } = reporters;
  if (buildOptions.watch) {
    const host = compiler.createSolutionBuilderWithWatchHost(
      system,
      createBuilder,
      diagnostic,
      projectStatus,
      watchStatus,
    );
    compiler.createSolutionBuilderWithWatch(host, projects, buildOptions, watchOptions).build();
    return WATCHING;
  }
  const host = compiler.createSolutionBuilderHost(system, createBuilder, diagnostic, projectStatus, summary);
  const builder = compiler.createSolutionBuilder(host, projects, buildOptions);
  return buildOptions.clean ? builder.clean() : builder.build();
}

function buildProject(args: readonly string[], flags: Flags, toolchain: Toolchain): number | undefined {
  const { compiler, system } = toolchain;
  const given = compiler.parseCommandLine(args, system.readFile);
  const { init, version, help, all, showConfig, watch, listFilesOnly } = given.options;
  if (given.errors.length > 0 || init || version || help || all || showConfig || (watch && listFilesOnly))
    return undefined;
  const subject = subjectOf(given, toolchain);
  if (subject === undefined) return undefined;

  const overrides = compiler.convertToOptionsWithAbsolutePaths(given.options, absolute);
  const onUnRecoverableConfigFileDiagnostic = reportersFor(overrides, toolchain).diagnostic;
  const config = Array.isArray(subject)
    ? { ...given, fileNames: subject, options: overrides }
    : compiler.getParsedCommandLineOfConfigFile(subject, overrides, { ...system, onUnRecoverableConfigFileDiagnostic });
  if (config === undefined) return compiler.ExitStatus.DiagnosticsPresent_OutputsSkipped;
  const session = { ...toolchain, flags, reporters: reportersFor(config.options, toolchain) };
  if (!config.options.watch) return buildOnce(config, session);

  const shared = [
    system,
    builderFactory(session),
    session.reporters.diagnostic,
    session.reporters.watchStatus,
  ] as const;
  if (Array.isArray(subject))
    compiler.createWatchProgram(
      compiler.createWatchCompilerHost(subject, overrides, ...shared, undefined, given.watchOptions),
    );
  else compiler.createWatchProgram(compiler.createWatchCompilerHost(subject, overrides, ...shared, given.watchOptions));
  return WATCHING;
}

/** A tsconfig, or the files on the command line. Undefined where tsc has a complaint. */
function subjectOf({ options, fileNames }: ts.ParsedCommandLine, toolchain: Toolchain): string | string[] | undefined {
  const { compiler, system } = toolchain;
  if (options.project) {
    const path = absolute(
      system.directoryExists(options.project) ? `${options.project}/tsconfig.json` : options.project,
    );
    return fileNames.length === 0 && system.fileExists(path) ? path : undefined;
  }
  const nearest = compiler.findConfigFile(absolute("."), system.fileExists);
  if (fileNames.length === 0) return nearest;
  const mayIgnoreConfig = options.ignoreConfig || compiler.version.startsWith("5.");
  return nearest === undefined || mayIgnoreConfig ? fileNames.map(absolute) : undefined;
}

function absolute(path: string): string {
  return resolve(path).replaceAll("\\", "/");
}

function buildOnce(config: ts.ParsedCommandLine, session: Session): number {
  const { compiler, system, reporters } = session;
  const { fileNames: rootNames, options, projectReferences } = config;
  const isIncremental = options.incremental || options.composite;
  const host = isIncremental
    ? compiler.createIncrementalCompilerHost(options, system)
    : compiler.createCompilerHostWorker(options, undefined, system);
  const configFileParsingDiagnostics = compiler.getConfigFileParsingDiagnostics(config);
  const request = { rootNames, options, host, projectReferences, configFileParsingDiagnostics };
  const program = isIncremental
    ? compiler.createIncrementalProgram({ ...request, createProgram: builderFactory(session) })
    : createProgram(request, session).program;
  const writeLine = (line: string): void => system.write(line + system.newLine);
  return compiler.emitFilesAndReportErrorsAndGetExitStatus(program, reporters.diagnostic, writeLine, reporters.summary);
}
