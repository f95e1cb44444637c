// The ways out that a diagnostic names, as edits. One is offered only where it keeps the code's meaning.
import { resolve } from "node:path";
import { ts } from "ts-morph";
import { type CodeAction, CodeActionKind, type CodeActionParams } from "vscode-languageserver";
import { catalogue } from "../../diagnostics/catalogue.js";
import type { Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import { placeOf } from "../../explain.js";
import { toProtocol } from "../diagnostics.js";
import { Footprints, touchesSharedMemory } from "../footprint.js";
import type { OpenFiles } from "../open-files.js";
import { documentOf, nodeAround, rangeIn } from "../positions.js";
import type { SourceView } from "../source-view.js";
import { moveIntoAfterCommit } from "./after-commit.js";
import type { Edit } from "./edits.js";
import { makeIrrevocable } from "./irrevocable.js";

interface Fix {
  readonly title: string;
  /** In the file that the edits change. */
  readonly node: ts.Node;
  readonly edits: readonly Edit[] | undefined;
}

const DEFERRABLE = [catalogue.irreversible.code, catalogue.unknownEffect.code];
const FIXABLE = [...DEFERRABLE, catalogue.outerIterator.code];

export function quickFixes(view: SourceView, { range, context }: CodeActionParams, open: OpenFiles): CodeAction[] {
  if (context?.only && !context.only.some((kind) => kind === "" || kind === CodeActionKind.QuickFix)) return [];
  const [start, end] = [range.start, range.end].map((position) => documentOf(view.tree).offsetAt(position));
  const actions = new Map<string, CodeAction>();
  for (const found of view.findings()) {
    if (!FIXABLE.includes(found.code) || found.start > end || found.start + found.length < start) continue;
    for (const { title, node, edits } of fixesFor(found, view)) {
      if (edits === undefined) continue;
      const tree = node.getSourceFile();
      const changes = edits.map((edit) => ({
        range: rangeIn(documentOf(tree), edit.start, edit.end),
        newText: edit.text,
      }));
      const edit = { changes: { [open.uriOf(resolve(tree.fileName))]: changes } };
      // One edit can answer several diagnostics.
      const key = JSON.stringify(edit);
      if (!actions.has(key)) actions.set(key, { title, kind: CodeActionKind.QuickFix, diagnostics: [], edit });
      actions.get(key)!.diagnostics!.push(toProtocol(found, view, open));
    }
  }
  return [...actions.values()];
}

function fixesFor(found: Diagnostic, { analysis }: SourceView): Fix[] {
  const nodeOf = ({ file, start, length }: Span): ts.Node =>
    nodeAround(analysis.program.project.getSourceFileOrThrow(file).compilerNode, start, start + length);
  const node = nodeOf(found);
  const block = analysis.units.blockAt(ts.findAncestor(node.parent, (outer) => !!analysis.units.blockAt(outer))!)!;
  const irrevocable = { title: "Make the block irrevocable", node, edits: makeIrrevocable(block, analysis) };
  if (!DEFERRABLE.includes(found.code)) return [irrevocable];

  const fixes: Fix[] = [];
  // After the commit, a function would see other values in shared memory, and its writes would not be the block's.
  if (!touchesSharedMemory(new Footprints(analysis).ofCalls(analysis.sites.at(node))))
    fixes.push({ title: "Move into afterCommit", node, edits: moveIntoAfterCommit(node, analysis) });
  const last = found.chain.at(-1);
  const cause = last && nodeOf(last);
  if (cause && cause !== node && analysis.program.owns(cause)) {
    const title = `Move ${last.text} at ${placeOf(cause)} into afterCommit`;
    fixes.push({ title, node: cause, edits: moveIntoAfterCommit(cause, analysis) });
  }
  return [...fixes, irrevocable];
}
