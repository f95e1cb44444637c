import { isError } from "../diagnostics/format.js";
import type { Flags } from "../options.js";
import { merged, withImports } from "../project/import-graph.js";
import { Inputs } from "../project/inputs.js";
import { compileProgram } from "../project/program.js";
import { givenFiles } from "./given-files.js";
import { refuseMissingImports } from "./missing-imports.js";
import { count, printDiagnostics } from "./print.js";

/** Prints the diagnostics of the given files and of what they import or start as workers. */
export function check(paths: readonly string[], flags: Flags): number {
  const inputs = new Inputs();
  const roots = givenFiles(paths, inputs).map(({ realPath }) => realPath);
  const program = compileProgram({ roots, flags, inputs });
  const files = withImports(merged(program.graph, program.urlTargets), roots);
  refuseMissingImports(program, files);
  const passed = printDiagnostics(program, files, process.stdout);

  const diagnostics = program.diagnosticsOf(files);
  const errors = diagnostics.filter(isError).length;
  if (diagnostics.length > 0)
    console.log(`${count(errors, "error")}, ${count(diagnostics.length - errors, "warning")}`);
  return passed ? 0 : 1;
}
