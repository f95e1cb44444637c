import { ts } from "ts-morph";
import { displayPath } from "../diagnostics/format.js";
import { withImports } from "./import-graph.js";
import { InputError } from "./input-error.js";
import type { Inputs } from "./inputs.js";
import type { LoadedProject } from "./load.js";
import { findUp } from "./paths.js";

export type ModuleFormat = "module" | "commonjs";

const { CommonJS, Node16, Node18, Node20, NodeNext } = ts.ModuleKind;
/** Under these, tsc emits CommonJS in a package without `"type": "module"`. */
const COMMONJS_KINDS: (ts.ModuleKind | undefined)[] = [CommonJS, Node16, Node18, Node20, NodeNext];

/** The format that Node gives to a file at `path`, if its extension or its package settles that. */
export function declaredFormat(path: string, inputs: Inputs): ModuleFormat | undefined {
  if (/\.m[jt]s$/.test(path)) return "module";
  if (/\.c[jt]s$/.test(path)) return "commonjs";
  const manifest = findUp("package.json", path, inputs.isFile);
  if (!manifest) return undefined;
  const text = inputs.text(manifest);
  try {
    const { type } = JSON.parse(text) as { type?: unknown };
    return type === "module" || type === "commonjs" ? type : undefined;
  } catch {
    throw new InputError(`${displayPath(manifest)} is not valid JSON`);
  }
}

/**
 * Decides how each source runs. Outside a `"type": "module"` package a `.ts` file may be either kind:
 * its syntax decides, then its importers (CommonJS cannot load a compiled ES module), then the settings.
 */
export function moduleFormats(loaded: LoadedProject): (file: string) => ModuleFormat {
  const { sources, inputs, graph } = loaded;
  const mayBeCommonJs = (file: string): boolean =>
    file.endsWith(".cts") || (sources.get(file)?.needsEsm === false && declaredFormat(file, inputs) !== "module");
  const setToCommonJs = (file: string): boolean =>
    declaredFormat(file, inputs) === "commonjs" || COMMONJS_KINDS.includes(loaded.typeScriptOptionsOf(file).module);

  // Such a program contradicts its settings, and ES modules that import each other keep their live bindings.
  const writtenAsEsm = [...sources].some(
    ([file, { needsEsm }]) => needsEsm && declaredFormat(file, inputs) !== "module",
  );
  const seeds = [...sources.keys()]
    .filter(mayBeCommonJs)
    .filter(
      (file) => file.endsWith(".cts") || sources.get(file)!.needsCommonJs || (!writtenAsEsm && setToCommonJs(file)),
    );
  const commonJs = new Set(withImports(graph, seeds, mayBeCommonJs));
  return (file) => (commonJs.has(file) ? "commonjs" : "module");
}
