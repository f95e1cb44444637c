// Finds the place in a tsconfig that keeps a project from loading.
import { ts } from "ts-morph";
import type { Range } from "vscode-languageserver";
import { walk } from "../analysis/syntax.js";
import { displayPath } from "../diagnostics/format.js";
import type { InputError } from "../project/input-error.js";
import { documentOf, rangeIn } from "./positions.js";

export interface SettingsFault {
  readonly path: string;
  readonly range: Range;
  readonly message: string;
}

/** `files` has the text of each tsconfig. An InputError's message starts with the file, and its position if that is known. */
export function locateFault(
  { message }: InputError,
  files: ReadonlyMap<string, string>,
  governing: string | undefined,
): SettingsFault | undefined {
  const named = [...files.keys()].find((path) => message.startsWith(`${displayPath(path)}:`));
  const path = named ?? (message.startsWith("the profile ") ? governing : undefined);
  if (path === undefined) return undefined;
  const rest = named ? message.slice(displayPath(named).length) : `: ${message}`;
  const [, line, column, cause] = /^(?::(\d+):(\d+))?:? ?([^]*)$/.exec(rest)!;
  const json = ts.parseJsonText(path, files.get(path)!);
  if (line !== undefined) {
    const start = json.getLineStarts()[Number(line) - 1] + Number(column) - 1;
    const token = /^("[^"\n]*"|\w+|.)?/.exec(json.text.slice(start))![0];
    return { path, range: rangeIn(documentOf(json), start, start + token.length), message: cause };
  }

  const option = named ? (/option ("(?:[^"\\]|\\.)*")/.exec(cause)?.[1] ?? '"transform"') : '"coalesce"';
  // The entry may be in a tsconfig that this one extends.
  for (const [candidate, text] of lineage(path, files)) {
    const tree = ts.parseJsonText(candidate, text);
    const setting = findSetting(tree, JSON.parse(option) as string);
    if (setting)
      return { path: candidate, range: rangeIn(documentOf(tree), setting.getStart(tree), setting.end), message: cause };
  }
  return { path, range: rangeIn(documentOf(json), 0, 1), message: cause };
}

/** A tsconfig is read before those that it extends. */
function lineage(path: string, files: ReadonlyMap<string, string>): [path: string, text: string][] {
  const entries = [...files];
  const index = entries.findIndex(([other]) => other === path);
  return [...entries.slice(index), ...entries.slice(0, index)];
}

function findSetting(tree: ts.JsonSourceFile, name: string): ts.Node | undefined {
  const isText = (node: ts.Node | undefined, test: (text: string) => boolean): boolean =>
    node !== undefined && ts.isStringLiteral(node) && test(node.text);
  let found: ts.Node | undefined;
  walk(tree, (node) => {
    const settings = ts.isObjectLiteralExpression(node) ? node.properties.filter(ts.isPropertyAssignment) : [];
    if (settings.some(({ initializer }) => isText(initializer, (text) => /^tstm(\/tsc)?$/.test(text))))
      found = settings.find((setting) => isText(setting.name, (text) => text === name)) ?? found;
  });
  return found;
}
