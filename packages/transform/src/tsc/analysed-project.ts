// tsc's program as the analysis needs it.
import { ts } from "ts-morph";
import type { Project } from "../analysis/program.js";
import type { Inputs } from "../project/inputs.js";
import { isSource } from "../project/paths.js";
import { projectOf } from "../project/project-of.js";
import { LENIENT_MODULES } from "../project/resolver.js";
import { flatProgram, nameOf } from "./flat-program.js";
import type { Compiler, TscProgram } from "./internals.js";

/** Spares a watcher the parsing of what has not changed. */
const copies = new WeakMap<ts.SourceFile, ts.SourceFile>();

export function analysedProject(program: TscProgram, compiler: Compiler, inputs: Inputs): Project {
  const typed = canShare(program, compiler) ? program : copyOf(program, compiler);
  const emitted = program.getSourceFiles().filter((file) => isCompiled(file, program, compiler));
  const names = new Set(emitted.map((file) => nameOf(file, program)));
  return { ...projectOf(typed, inputs), compiles: ({ fileName }) => names.has(fileName) };
}

/** Sharing the type checker saves a second one all its work. Kinds of nodes and flags of types differ between versions. */
function canShare(program: ts.Program, compiler: Compiler): boolean {
  const { strictNullChecks, strict } = program.getCompilerOptions();
  return (
    compiler.versionMajorMinor === ts.versionMajorMinor &&
    // A field's layout depends on whether it can be null.
    (strictNullChecks ?? strict ?? true) &&
    program.getSourceFiles().every((file) => file.fileName === nameOf(file, program))
  );
}

/** tsc also reads the sources of linked packages. It does not emit them, so they are someone else's code. */
function isCompiled(file: ts.SourceFile, program: ts.Program, compiler: Compiler): boolean {
  return isSource(file.fileName) && compiler.sourceFileMayBeEmitted(file, program);
}

function copyOf(program: TscProgram, compiler: Compiler): ts.Program {
  const options = program.getCompilerOptions();
  return flatProgram(program, {
    compiler: ts as Compiler,
    options: { ...options, ...LENIENT_MODULES, target: compiler.getEmitScriptTarget(options), strictNullChecks: true },
    treeOf(file, parse) {
      if (!copies.has(file)) copies.set(file, parse(file.text));
      return copies.get(file)!;
    },
  });
}
