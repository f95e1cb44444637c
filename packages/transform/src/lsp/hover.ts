// Says what the access under the pointer becomes.
import { ts } from "ts-morph";
import { type Hover, MarkupKind, type Position } from "vscode-languageserver";
import { isAccess, unwrap, wrapped, writerOf } from "../analysis/syntax.js";
import { type Code, isList, isOriginal } from "../emit/code.js";
import type { Barrier } from "../emit/emitter.js";
import { print } from "../emit/printer.js";
import { isCollectionCall, isSharedWord } from "./footprint.js";
import { documentOf, nodeAround, rangeOf } from "./positions.js";
import type { SourceView } from "./source-view.js";

const MEANINGS: readonly (readonly [RegExp, string])[] = [
  [/^TM_READ_REF/, "reads a pointer, and makes no handle for it"],
  [/^TM_READ/, "reads the value; the transaction holds while it stays the same"],
  [/^TM_WRITE/, "writes at commit"],
  [/^TM_INC/, "adds at commit, without reading, so that increments do not conflict"],
  [/^TM_FACT/, "logs the whole condition; the transaction holds while its outcome does"],
  [/^TM_(APPLY|POSTFIX|UPDATE)/, "reads the value, and writes the new one at commit"],
  [/^/, "logs only the outcome; the transaction holds while that stays the same"],
];
const MAX_CODE_LENGTH = 600;

export function hoverAt(view: SourceView, position: Position): Hover | null {
  const offset = documentOf(view.tree).offsetAt(position);
  const barriers = view.barriers();
  const { analysis } = view;
  const isTarget = (node: ts.Node): boolean | "quit" =>
    ts.isStatement(node) || ts.isFunctionLike(node)
      ? "quit"
      : barriers.has(node) || isSharedWord(node, analysis) || isCollectionCall(node, analysis);
  const node = ts.findAncestor(nodeAround(view.tree, offset, offset + 1), isTarget);
  if (node === undefined) return null;

  const barrier = barrierOf(node, view);
  const parts = barrier ? describeBarrier(barrier, view) : [describeOther(node, view)];
  const whole = ts.findAncestor(node, (outer) =>
    ts.isStatement(outer) ? "quit" : barriers.get(outer)?.primitive === "TM_FACT",
  );
  if (whole && whole !== barrier?.node) parts.push("It is part of a condition that `TM_FACT` logs as a whole.");
  return { contents: { kind: MarkupKind.Markdown, value: parts.join("\n\n") }, range: rangeOf(barrier?.node ?? node) };
}

/** The node's own, or that of the comparison or the assignment which takes it in. */
function barrierOf(node: ts.Node, view: SourceView): Barrier | undefined {
  const barriers = view.barriers();
  if (barriers.has(node) || !isAccess(node) || view.plan(undefined).emitter.keptPointers.has(node))
    return barriers.get(node);
  const writer = writerOf(node);
  if (writer) return barriers.get(writer);
  if (!view.analysis.types.accessAt(node)) return undefined;
  // `(flags & 4) === 0` is one primitive, and so is `x.n = x.n + 1`.
  const { parent } = wrapped(node);
  const users = ts.isBinaryExpression(parent) ? [parent, wrapped(parent).parent] : [];
  return users.map((user) => barriers.get(user)).find((barrier) => barrier?.lifted && barrier.primitive !== "TM_FACT");
}

function describeBarrier({ node, primitive, lifted, reason }: Barrier, view: SourceView): string[] {
  const { emitter, fragments } = view.plan(undefined);
  const meaning = MEANINGS.find(([pattern]) => pattern.test(primitive))![1];
  const fragment = fragments && fragmentOf(node, fragments);
  return [
    `**\`${primitive}\`**${lifted ? " (lifted)" : ""} ${meaning}.`,
    ...(reason ? [`Not lifted: ${reason.replace(/[\\`*_[\]<>&~]/g, "\\$&")}.`] : []),
    ...(fragment ? [codeBlock(print(fragment, emitter.layout).code)] : []),
    ...(emitter.isInstrumented(node) ? [] : ["No block reaches this, so it is a transaction of its own."]),
  ];
}

function describeOther(node: ts.Node, view: SourceView): string {
  const { emitter } = view.plan(undefined);
  const kept = emitter.keptPointers.get(node);
  if (kept) return `**No barrier:** an earlier \`TM_READ_REF\` has read this pointer, and \`${kept.name}\` keeps it.`;
  const where = view.analysis.units.isInBlock(node)
    ? "It joins the block's transaction."
    : emitter.isInstrumented(node)
      ? "It joins the running transaction, or else is one of its own."
      : "No block reaches it, so it is a transaction of its own.";
  if (ts.isCallExpression(node) && isAccess(unwrap(node.expression)))
    return `**A shared collection's method,** which has its barriers inside. ${where}`;
  return `**Left as written:** it goes through the handle's accessor. ${where}`;
}

/** The outermost code that stands for the node. Of a loop's two copies, the later is the general one. */
function fragmentOf(node: ts.Node, code: Code): Code | undefined {
  if (typeof code === "string" || isOriginal(code)) return undefined;
  if (!isList(code)) {
    if ("inner" in code) return fragmentOf(node, code.inner);
    return code.node === node ? code : fragmentOf(node, code.code);
  }
  for (const part of code.toReversed()) {
    const found = fragmentOf(node, part);
    if (found) return found;
  }
  return undefined;
}

/** Its fence is longer than any run of backticks in the code. */
function codeBlock(code: string): string {
  const shown = code.length > MAX_CODE_LENGTH ? `${code.slice(0, MAX_CODE_LENGTH)} ...` : code;
  const fence = "`".repeat(Math.max(2, ...(shown.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}typescript\n${shown}\n${fence}`;
}
