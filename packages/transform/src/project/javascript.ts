import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { transformSync, type Options, type Output } from "@swc/core";
import MagicString from "magic-string";
import { stripVTControlCharacters } from "node:util";
import type { ts } from "ts-morph";
import { displayPath } from "../diagnostics/format.js";
import { bindAbiAsConstants } from "./abi-binding.js";
import { keepAnonymous, MAY_HAVE_PARENTHESIZED_TARGET } from "./anonymous-functions.js";
import { hasDecorators, withoutDecorators } from "./decorators.js";
import { exportSpecifiers, unmarkedTypeExports } from "./exports.js";
import { InputError } from "./input-error.js";
import type { ModuleFormat } from "./module-format.js";
import { parseModule, scanModule } from "./module-syntax.js";
import type { Program } from "./program.js";
import { swcOptions } from "./swc-options.js";

export interface JavaScriptSettings {
  readonly format: ModuleFormat;
  /** Default: the tsconfig's. */
  readonly target?: ts.ScriptTarget;
  /** What to write in place of a specifier, or of a URL that names a source. */
  rename?(specifier: string): string | undefined;
}

export interface MappedCode {
  readonly code: string;
  /** Into the one original file. */
  readonly map: { readonly mappings: string; readonly names: readonly string[] };
}

/** Compiles a source and strips its types. */
export function toJavaScript(program: Program, file: string, settings: JavaScriptSettings): MappedCode {
  const compiled = program.compiled(file);
  const edited = adjustLinks(program, file, settings.rename);
  const options = swcOptions(file, program.typeScriptOptionsOf(file), settings.format, settings.target);
  const stripped = strip(file, edited.toString(), options);

  const maps = [
    stripped.map,
    edited.hasChanged() && edited.generateMap({ hires: true, source: file }).toString(),
    compiled.map,
  ].filter(Boolean) as SourceMapInput[];
  const { mappings, names } = remapping(maps, () => null, true);
  return { code: stripped.code, map: { mappings: mappings as string, names } };
}

/** A source map's JSON. It holds the original text, as the file itself may be in an encoding that debuggers misread. */
export function sourceMapText({ map: { names, mappings } }: MappedCode, source: string, original: string): string {
  return JSON.stringify({ version: 3, sources: [source], sourcesContent: [original], names, mappings });
}

export function adjustLinks(program: Program, file: string, rename: JavaScriptSettings["rename"]): MagicString {
  const { code, map } = program.compiled(file);
  const types = unmarkedTypeExports(program, file);
  const edited = new MagicString(code);
  const mayNameWrongly = MAY_HAVE_PARENTHESIZED_TARGET.test(code);
  if (types.size === 0 && !rename && !map && !mayNameWrongly) return edited;
  const tree = parseModule(file, code);
  if (mayNameWrongly) keepAnonymous(tree, edited);
  if (map) bindAbiAsConstants(tree, edited, program.graph, file);
  for (const specifier of exportSpecifiers(tree)) {
    if (types.has(specifier.name.text)) edited.appendLeft(specifier.getStart(), "type ");
  }
  const { specifiers, sourceUrls } = scanModule(tree);
  for (const literal of [...specifiers, ...sourceUrls]) {
    const name = rename?.(literal.text) ?? literal.text;
    if (name !== literal.text) edited.update(literal.getStart(), literal.end, JSON.stringify(name));
  }
  return edited;
}

export function strip(file: string, code: string, options: Options): Output {
  try {
    return transformSync(code, hasDecorators(file, code) ? options : withoutDecorators(options));
  } catch (error) {
    // swc refuses some things that TypeScript's parser lets pass. Its report is a drawing; the cause follows a cross.
    const report = stripVTControlCharacters(error instanceof Error ? error.message : String(error));
    const cause = /^\s*[x×] (.*)$/m.exec(report)?.[1] ?? report.trim().split("\n")[0];
    throw new InputError(`${displayPath(file)}: ${cause}`);
  }
}
