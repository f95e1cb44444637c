// Output is planned as a tree of fragments over the original text, and printed once.
import type { ts } from "ts-morph";

/** In a string, a newline starts a line at the indentation of the enclosing `Generated`, and a tab adds a level. */
export type Code = string | Original | Generated | Reindented | readonly Code[];

/** A stretch of the source, copied as it is. */
export interface Original {
  readonly start: number;
  readonly end: number;
}

/** Code that stands for a node: its text maps to the node, and the node's comments are kept beside it. */
export interface Generated {
  readonly node: ts.Node;
  readonly code: Code;
}

/** Lines that start with `from` start with `to` instead. */
export interface Reindented {
  readonly from: string;
  readonly to: string;
  readonly inner: Code;
}

export function code(text: TemplateStringsArray, ...holes: Code[]): Code {
  return text.flatMap((part, index) => (index < holes.length ? [part, holes[index]] : [part]));
}

export function joined(items: readonly Code[], separator: string): Code {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}

export function isOriginal(fragment: Code): fragment is Original {
  return typeof fragment === "object" && "start" in fragment;
}

export function isList(fragment: Code): fragment is readonly Code[] {
  return Array.isArray(fragment);
}

/** A string literal that is safe wherever code is, a comment or a script element included. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u2028\u2029<]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function firstCharacterOf(fragment: Code, source: string): string {
  if (typeof fragment === "string") return fragment.charAt(0);
  if (isOriginal(fragment)) return source.slice(fragment.start, Math.min(fragment.start + 1, fragment.end));
  if (!isList(fragment)) return firstCharacterOf("node" in fragment ? fragment.code : fragment.inner, source);
  for (const part of fragment) {
    const character = firstCharacterOf(part, source);
    if (character !== "") return character;
  }
  return "";
}
