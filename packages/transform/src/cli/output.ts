import { basename } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { requireUnicode } from "../project/decode.js";
import { targetOf } from "../project/import-graph.js";
import { InputError } from "../project/input-error.js";
import { sourceMapText, toJavaScript, type MappedCode } from "../project/javascript.js";
import { declaredFormat, moduleFormats, type ModuleFormat } from "../project/module-format.js";
import { javaScriptName, relativeSpecifier } from "../project/paths.js";
import type { Program } from "../project/program.js";
import type { Placements } from "./layout.js";

/** Gives undefined for a file that is to be copied. */
type Generator = (file: string, output: string) => MappedCode | undefined;

/** One file's output, as it would be beside its source. */
export function outputText(program: Program, file: string, js: boolean): string | Buffer {
  const generate = generator(program, js, (target) => javaScriptName(target));
  return generate(file, javaScriptName(file))?.code ?? program.inputs.bytes(file);
}

/** The content of each output and of its source map. */
export function outputFiles(program: Program, placements: Placements, js: boolean): Map<string, Buffer> {
  const outputs = new Map([...placements].map(([output, file]) => [file, output]));
  const generate = generator(program, js, (target) => outputs.get(target));
  const files = new Map<string, Buffer>();
  for (const [output, file] of placements) {
    const generated = generate(file, output);
    files.set(output, generated ? Buffer.from(withMapComment(generated.code, output)) : program.inputs.bytes(file));
    if (!generated) continue;
    const map = sourceMapText(generated, relativeSpecifier(output, file), program.inputs.text(file));
    files.set(`${output}.map`, Buffer.from(map));
  }
  return files;
}

function generator(program: Program, js: boolean, outputOf: (file: string) => string | undefined): Generator {
  const { graph, urlTargets, inputs, packageImports, sources } = program;
  const formatOf = moduleFormats(program);

  /** Plain Node goes by the package that the output lands in. */
  function outputFormat(file: string, output: string): ModuleFormat {
    const format = declaredFormat(output, inputs) ?? formatOf(file);
    if (format === "module" || !sources.get(file)!.needsEsm) return format;
    const cause = `${displayPath(file)} has import.meta or a top-level await, but Node would load its output as CommonJS`;
    throw new InputError(`${cause}; name it .mts or set "type": "module" in package.json`);
  }

  return (file, output) => {
    if (!sources.has(file)) return undefined;
    const { code, map } = program.compiled(file);
    if (!js && !map) return undefined;
    requireUnicode(file, inputs.bytes(file));
    if (!js) return map && { code, map };

    const rename = (specifier: string): string | undefined => {
      const target = targetOf(graph, file, specifier) ?? targetOf(urlTargets, file, specifier);
      const targetOutput = target && !packageImports.has(specifier) ? outputOf(target) : undefined;
      return targetOutput && relativeSpecifier(output, targetOutput);
    };
    return toJavaScript(program, file, { format: outputFormat(file, output), rename });
  };
}

function withMapComment(code: string, output: string): string {
  const lineEnd = code.includes("\r\n") ? "\r\n" : "\n";
  const comment = `//# sourceMappingURL=${encodeURIComponent(basename(output))}.map`;
  return `${code}${code.endsWith("\n") ? "" : lineEnd}${comment}${lineEnd}`;
}
