import { dirname, resolve } from "node:path";
import { ts } from "ts-morph";
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "./input-error.js";
import type { Inputs } from "./inputs.js";
import { findUp } from "./paths.js";
import { typeScriptHost } from "./typescript-hosts.js";

export interface Tsconfig {
  readonly path: string;
  readonly options: ts.CompilerOptions;
  /** Real paths. */
  readonly files: ReadonlySet<string>;
  readonly references: readonly string[];
}

/** "No inputs were found" and "The 'files' list is empty": the given paths are inputs enough. */
const HARMLESS_ERRORS = [18002, 18003];

/** Finds and parses tsconfig files, each once. */
export class Tsconfigs {
  readonly #parsed = new Map<string, Tsconfig>();

  constructor(private readonly inputs: Inputs) {}

  /** The nearest tsconfig.json, unless it leaves `file` to a project that it references. */
  governing(file: string): Tsconfig | undefined {
    const nearest = findUp("tsconfig.json", file, this.inputs.isFile);
    if (!nearest) return undefined;
    const candidates = new Set([nearest]);
    for (const path of candidates) {
      const config = this.#read(path);
      if (config.files.has(file)) return config;
      for (const reference of config.references) candidates.add(reference);
    }
    return this.#read(nearest);
  }

  #read(path: string): Tsconfig {
    if (!this.#parsed.has(path)) this.#parsed.set(path, parse(path, this.inputs));
    return this.#parsed.get(path)!;
  }
}

function parse(path: string, inputs: Inputs): Tsconfig {
  const json = ts.parseJsonText(path, inputs.text(path));
  const parsed = ts.parseJsonSourceFileConfigFileContent(json, typeScriptHost(inputs), dirname(path), {}, path);
  const fault = ts.getConfigFileParsingDiagnostics(parsed).find(({ code }) => !HARMLESS_ERRORS.includes(code));
  if (fault)
    throw new InputError(`${placeOf(fault, path)}: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`);
  return {
    path,
    options: parsed.options,
    files: new Set(parsed.fileNames.map((name) => inputs.realPath(name))),
    references: (parsed.projectReferences ?? []).map((reference) => resolve(ts.resolveProjectReferencePath(reference))),
  };
}

function placeOf({ file, start }: ts.Diagnostic, config: string): string {
  if (!file || start === undefined) return displayPath(config);
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  return `${displayPath(file.fileName)}:${line + 1}:${character + 1}`;
}
