// Makes tsc's programs, with tstm attached.
import type { ts } from "ts-morph";
import { excessOf, parseWithinLimits } from "../checks/limits.js";
import type { Flags } from "../options.js";
import { digest } from "../project/inputs.js";
import { isSource } from "../project/paths.js";
import { attach } from "../tsc/attach.js";
import type { Compiler, TscFile, TscProgram } from "../tsc/internals.js";
import type { Toolchain } from "./compiler.js";
import type { Reporters } from "./reporters.js";
import { stampBuildInfo } from "./stamp.js";

export interface Session extends Toolchain {
  readonly flags: Flags;
  readonly reporters: Reporters;
}

export function createProgram(
  request: ts.CreateProgramOptions,
  session: Session,
): { program: TscProgram; stamp(): void } {
  const { compiler, flags, reporters } = session;
  // As in tsc. Parsing all JSDoc takes long, and tstm reads its own tags from the text.
  request.host!.jsDocParsingMode = compiler.JSDocParsingMode.ParseForTypeErrors;
  // ts-patch may have patched the project's TypeScript, and would then attach tstm a second time.
  const { originalCreateProgram = compiler.createProgram } = compiler as {
    originalCreateProgram?: typeof ts.createProgram;
  };
  const program = originalCreateProgram({ ...request, host: withinLimits(request.host!, compiler) }) as TscProgram;
  const inputs = attach(program, { compiler, flags, runsPlugins: false, warn: reporters.diagnostic });
  return { program, stamp: () => stampBuildInfo(program, inputs, flags) };
}

function withinLimits(host: ts.CompilerHost, compiler: Compiler): ts.CompilerHost {
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (name, ...rest) => {
    const text = isSource(name) ? host.readFile(name) : undefined;
    if (text === undefined) return host.getSourceFile(name, ...rest);
    // It may have been deleted since.
    const parse = (): ts.SourceFile =>
      host.getSourceFile(name, ...rest) ?? compiler.createSourceFile(name, "", rest[0]);
    const file: TscFile = parseWithinLimits(name, text, parse, compiler) as TscFile;
    // A builder needs the version of a stand-in too.
    if (excessOf(file, compiler)) file.version = digest(text);
    return file;
  };
  // Not a copy: watchers and `-b` exchange their host's methods as they go.
  return Object.assign(Object.create(host), { getSourceFile });
}

/** For incremental builds, watchers and `-b`. */
export function builderFactory(session: Session): ts.CreateProgram<ts.EmitAndSemanticDiagnosticsBuilderProgram> {
  return (rootNames, options, host, previous, configFileParsingDiagnostics, projectReferences) => {
    const create = session.compiler.createEmitAndSemanticDiagnosticsBuilderProgram;
    // A watcher asks in this way for the program that it has.
    if (!rootNames || !options) return create(undefined, undefined, host, previous, configFileParsingDiagnostics);
    const oldProgram = (
      previous as { getProgramOrUndefined(): ts.Program | undefined } | undefined
    )?.getProgramOrUndefined();
    const request = { rootNames, options, host, oldProgram, configFileParsingDiagnostics, projectReferences };
    const { program, stamp } = createProgram(request, session);
    const builder = create(program, host!, previous, configFileParsingDiagnostics);
    stamp();
    return builder;
  };
}
