// Makes a program of tsc's report and emit through tstm. Its trees stay the user's, and so do its errors and declarations.
import type { ts } from "ts-morph";
import { lazy } from "../analysis/syntax.js";
import { excessOf } from "../checks/limits.js";
import { isError } from "../diagnostics/format.js";
import type { CompilerOptions, Flags } from "../options.js";
import { requireUnicode } from "../project/decode.js";
import { InputError } from "../project/input-error.js";
import { digest, Inputs } from "../project/inputs.js";
import { isSource } from "../project/paths.js";
import { projectOptions } from "../project/project-options.js";
import { type CompiledProject, compileProject } from "./compile-project.js";
import { exchangingEmit } from "./emit.js";
import { nameOf } from "./flat-program.js";
import { type Compiler, isSupported, type TscFile, type TscProgram } from "./internals.js";
import { settingsFault, toTypeScript } from "./tsc-diagnostics.js";

export interface Host {
  readonly compiler: Compiler;
  readonly flags: Flags;
  /** Whether ts-patch runs the tsconfig's other transformers. */
  readonly runsPlugins: boolean;
  /** Warnings go past tsc, which fails on a diagnostic of any kind. */
  warn(warning: ts.Diagnostic): void;
}

const NOTHING: CompiledProject = { rewritten: new Map(), summaries: new Map(), diagnostics: [] };

/** Call it before a builder sees the program. Returns what tstm reads besides the program. */
export function attach(program: TscProgram, host: Host): Inputs {
  const { compiler } = host;
  const own = { ...program };
  const inputs = new Inputs();
  const { options, faults } = readOptions(program, host, inputs);
  const files = program.getSourceFiles() as TscFile[];

  // Among the syntax errors, since tsc stops at those.
  program.getSyntacticDiagnostics = (file, token) => [
    ...own.getSyntacticDiagnostics(file, token),
    ...(file ? [file] : files)
      .flatMap((each) => (isSource(each.fileName) && excessOf(each, compiler)) || [])
      .map((excess) => toTypeScript(excess, program) as ts.DiagnosticWithLocation),
  ];

  const outcome = lazy(() => {
    const canCompile = options !== undefined && program.getSyntacticDiagnostics().length === 0;
    const project = canCompile ? compileProject(program, compiler, options, inputs) : NOTHING;
    const errors = project.diagnostics.filter(isError).map((error) => toTypeScript(error, program));
    const hasFailed = !canCompile || errors.length > 0;
    if (hasFailed) withholdOutput(program, compiler);
    return { project, errors, hasFailed, emit: exchangingEmit(own.emit, program, compiler, project, host.runsPlugins) };
  });
  program.emit = (...args) => {
    const { emit, errors, hasFailed } = outcome();
    // A builder asks for declarations only to compare them, and gets them whatever the errors.
    const isForced = (args as unknown[])[5] === true;
    if (!hasFailed || isForced || own.getCompilerOptions().noEmit) return emit(...args);
    return { emitSkipped: true, diagnostics: [...faults, ...program.getSyntacticDiagnostics(), ...errors] };
  };
  // An editor's language service makes a program for each keystroke. It is left to `tstm lsp`.
  if (files.some(({ scriptSnapshot }) => scriptSnapshot)) return inputs;

  const printWarnings = lazy(() => {
    for (const found of outcome().project.diagnostics) if (!isError(found)) host.warn(toTypeScript(found, program));
  });
  const errorsIn = (file?: ts.SourceFile): ts.Diagnostic[] => {
    printWarnings();
    return outcome().errors.filter((error) => file === undefined || error.file === file);
  };
  // Beside the type errors, which an earlier stage would hide. Under `noCheck`, a builder skips that stage.
  const { noCheck } = program.getCompilerOptions();
  program.getOptionsDiagnostics = (token) => [
    ...own.getOptionsDiagnostics(token),
    ...faults,
    ...(noCheck ? errorsIn() : []),
  ];
  program.getSemanticDiagnostics = (...args) => [...own.getSemanticDiagnostics(...args), ...errorsIn(args[0])];
  program.getProgramDiagnostics = (file) => [...own.getProgramDiagnostics(file), ...errorsIn(file)];

  if (files.some(({ version }) => version !== undefined)) markVersions(program, outcome().project);
  return inputs;
}

/** Or the faults that leave nothing to compile. */
function readOptions(
  program: ts.Program,
  { compiler, flags }: Host,
  inputs: Inputs,
): { options?: CompilerOptions; faults: ts.Diagnostic[] } {
  if (!isSupported(compiler)) {
    const advice = "install one of them, or run tstm build in place of tsc";
    return { faults: [settingsFault(`tstm/tsc needs TypeScript 5.9 or 6, not ${compiler.version}; ${advice}`)] };
  }
  // A check agrees with the build that it stands for. Declarations alone vouch for no JavaScript.
  const options: ts.CompilerOptions = {
    ...program.getCompilerOptions(),
    noEmit: program.getCompilerOptions().emitDeclarationOnly,
  };
  const path = options.configFilePath as string | undefined;
  try {
    // tsc reads each letter of a legacy code page as the replacement character, and says nothing.
    for (const file of program.getSourceFiles()) {
      const name = !file.isDeclarationFile && file.text.includes("\ufffd") && nameOf(file, program);
      if (name && inputs.isFile(name)) requireUnicode(name, inputs.bytes(name));
    }
    return { options: projectOptions(path === undefined ? undefined : { path, options }, flags, inputs), faults: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { faults: [settingsFault(error.message)] };
  }
}

/** A builder then emits nothing, and remembers what it still has to emit. */
function withholdOutput(program: ts.Program, compiler: Compiler): void {
  const options = Object.assign(compiler.cloneCompilerOptions(program.getCompilerOptions()), { noEmitOnError: true });
  program.getCompilerOptions = () => options;
}

/** A file's output can change while its text and its imports do not, as when a new block reaches it. */
function markVersions(program: ts.Program, { rewritten, summaries }: CompiledProject): void {
  for (const file of program.getSourceFiles() as TscFile[]) {
    if (file.isDeclarationFile || file.version === undefined) continue;
    const name = nameOf(file, program);
    const added = `${rewritten.get(name)?.code ?? ""}${summaries.get(name) ?? ""}`;
    file.version = file.version.replace(/\+tstm.*/, "") + (added && `+tstm${digest(added)}`);
  }
}
