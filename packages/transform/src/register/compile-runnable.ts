import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isError } from "../diagnostics/format.js";
import { requireUnicode } from "../project/decode.js";
import { exportNames } from "../project/exports.js";
import { merged } from "../project/import-graph.js";
import { InputError } from "../project/input-error.js";
import type { Inputs } from "../project/inputs.js";
import { sourceMapText, toJavaScript } from "../project/javascript.js";
import { moduleFormats, type ModuleFormat } from "../project/module-format.js";
import { compileProgram, type Program } from "../project/program.js";
import { NODE_TARGET } from "../project/swc-options.js";
import type { Tsconfig } from "../project/tsconfig.js";
import { checksum } from "./checksum.js";
import type { Alias, ProgramRequest, RunnableModule, RunnableProgram } from "./runnable.js";

/** Compiles every source, as any of them may be a worker's entry. */
export function compileRunnable(
  { roots, flags }: ProgramRequest,
  inputs: Inputs,
): { program: RunnableProgram; config: Tsconfig | undefined } {
  const program = compileProgram({ roots, flags, inputs });
  const { config, sources } = program;
  // With the workers' entries in the graph, an error in one stops the program before it starts.
  const graph = merged(program.graph, program.urlTargets);
  const formatOf = moduleFormats(program);
  const modules: Record<string, RunnableModule> = {};
  const parts: Buffer[] = [];
  let end = 0;
  for (const file of sources.keys()) {
    const { code, ...module } = toModule(program, file, formatOf(file));
    const bytes = Buffer.from(code);
    parts.push(bytes);
    modules[file] = { ...module, range: [end, (end += bytes.length)], checksum: checksum(bytes) };
  }
  return {
    program: { code: Buffer.concat(parts), modules, graph, aliases: config ? aliasesOf(config) : [] },
    config,
  };
}

function toModule(
  program: Program,
  file: string,
  format: ModuleFormat,
): Omit<RunnableModule, "range" | "checksum"> & { code: string } {
  const { diagnostics } = program.compiled(file);
  const module = {
    code: "",
    format,
    diagnostics,
    exportNames: format === "commonjs" ? exportNames(program, file) : [],
  };
  if (diagnostics.some(isError)) return module;
  try {
    requireUnicode(file, program.inputs.bytes(file));
    const generated = toJavaScript(program, file, { format, target: NODE_TARGET });
    const map = Buffer.from(sourceMapText(generated, pathToFileURL(file).href, program.inputs.text(file)));
    const comment = `//# sourceMappingURL=data:application/json;base64,${map.toString("base64")}`;
    return { ...module, code: `${generated.code}\n${comment}\n` };
  } catch (error) {
    // It stops only a run that imports this file.
    if (error instanceof InputError) return { ...module, fault: error.message };
    throw error;
  }
}

function aliasesOf({ options: { paths, baseUrl, pathsBasePath } }: Tsconfig): Alias[] {
  const base = (baseUrl ?? pathsBasePath) as string;
  const fixedLength = (pattern: string): number => (pattern.includes("*") ? pattern.indexOf("*") : Number.MAX_VALUE);
  return Object.entries({ ...(baseUrl && { "*": ["*"] }), ...paths })
    .sort(([first], [second]) => fixedLength(second) - fixedLength(first))
    .map(([pattern, targets]) => ({ pattern, targets: targets.map((target) => resolve(base, target)) }));
}
