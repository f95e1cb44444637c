// What a library's declaration file says of its code, in a comment at its end.
import { ts } from "ts-morph";
import type { Effect } from "../site.js";
import { isStatic, keyOf } from "../syntax.js";

/** What calling one function, or reading or assigning one accessor, can do. */
export interface Entry {
  /** For those that are reported, the calls that lead there. */
  readonly effects?: Partial<Record<Effect, readonly string[]>>;
  /** The positions of the arguments that it calls. */
  readonly calls?: readonly number[];
  /** The positions of the arguments that a block of the library calls, now or later. */
  readonly transacts?: readonly number[];
  /** The keys of the members that it calls and that an application may supply, and whether it answers for each. */
  readonly opens?: Readonly<Record<string, boolean>>;
  /** Outside its blocks, it has no step whose time grows with its operands. */
  readonly isShort?: boolean;
  /** The library has no code for this member. */
  readonly isAbstract?: boolean;
  /** A shared class's own fields, if some are `#private`, which declarations leave out. */
  readonly fields?: readonly string[];
}

export interface Summary {
  readonly entries: Readonly<Record<string, Entry>>;
  /** The keys of the members that the library's transactions call, and whether in a block that can run again. */
  readonly transacted: Readonly<Record<string, boolean>>;
}

/** What is done with a declaration. It ends the entry's key. */
export type Role = "" | ":get" | ":set" | "()";

/** The number is the format's. A summary in another is not found, and its functions count as unknown. */
const MARK = "//# tstmEffects1=";

export function commentFor(summary: Summary): string {
  return MARK + JSON.stringify(summary).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

export function summaryIn({ text, isDeclarationFile }: ts.SourceFile): Summary | undefined {
  const start = isDeclarationFile ? text.indexOf(`\n${MARK}`) : -1;
  if (start < 0) return undefined;
  try {
    const summary = JSON.parse(/.*/.exec(text.slice(start + 1 + MARK.length))![0]) as Summary;
    return isRecordOf(summary.entries, isEntry) && isRecordOf(summary.transacted, isBoolean) ? summary : undefined;
  } catch {
    return undefined;
  }
}

type Test = (value: unknown) => boolean;
const isBoolean: Test = (value) => typeof value === "boolean";
const isListOf =
  (kind: string): Test =>
  (value) =>
    Array.isArray(value) && value.every((item) => typeof item === kind);

function isRecordOf(value: unknown, test: Test): boolean {
  return typeof value === "object" && value !== null && Object.values(value).every(test);
}

function isEntry(value: unknown): boolean {
  const { effects = {}, calls = [], transacts = [], opens = {}, fields = [] } = value as Entry;
  const hasLists = [calls, transacts].every(isListOf("number")) && isListOf("string")(fields);
  return hasLists && isRecordOf(effects, isListOf("string")) && isRecordOf(opens, isBoolean);
}

export const memberKey = (owner: string, name: string, isOnClass: boolean): string =>
  `${owner}${isOnClass ? "::" : "."}${name}`;
export const parameterKey = (owner: string, position: number): string => `${owner}(${position})`;

/** The way to a declaration from the top of its file, such as `Account.deposit`: the same in a source and in its .d.ts. */
export function keyOfDeclaration(node: ts.Node): string | undefined {
  if (ts.isVariableDeclaration(node))
    return ts.isIdentifier(node.name) ? inScope(node.parent.parent, node.name.text) : undefined;
  if (ts.isExportAssignment(node)) return "_default";
  if (ts.isDeclarationStatement(node)) return inScope(node, node.name?.text ?? "default");
  if (ts.isConstructorDeclaration(node)) return keyOfDeclaration(node.parent);
  const extended = (owner: ts.Node, extend: (key: string) => string): string | undefined => {
    const key = keyOfDeclaration(owner);
    return key === undefined ? undefined : extend(key);
  };
  const { parent } = node;
  if (ts.isCallSignatureDeclaration(node) || ts.isConstructSignatureDeclaration(node)) return keyOfDeclaration(parent);
  if (ts.isClassElement(node) || ts.isTypeElement(node)) {
    const name = keyOf(node);
    return name === undefined ? undefined : extended(parent, (key) => memberKey(key, name, isStatic(node)));
  }
  if (ts.isParameter(node)) {
    const { parameters } = node.parent;
    const position = parameters.indexOf(node) - Number(parameters[0].name.getText() === "this");
    return extended(parent, (key) => parameterKey(key, position));
  }
  if (!ts.isTypeNode(node)) return undefined;
  if (ts.isUnionTypeNode(parent) || ts.isIntersectionTypeNode(parent) || ts.isParenthesizedTypeNode(parent))
    return keyOfDeclaration(parent);
  if ((parent as ts.HasType).type !== node || (ts.isTypeNode(parent) && !ts.isFunctionLike(parent))) return undefined;
  return ts.isFunctionLike(parent) && !ts.isGetAccessor(parent)
    ? extended(parent, (key) => `${key}()`)
    : keyOfDeclaration(parent);
}

function inScope({ parent }: ts.Node, name: string): string | undefined {
  if (ts.isSourceFile(parent)) return name;
  const namespace = ts.isModuleBlock(parent) ? parent.parent : parent;
  const key = ts.isModuleDeclaration(namespace) ? keyOfDeclaration(namespace) : undefined;
  return key === undefined ? undefined : memberKey(key, name, true);
}
