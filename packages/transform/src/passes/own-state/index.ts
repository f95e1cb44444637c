// Saves the thread's own variables and objects before code that can run in a block changes them.
import { ts } from "ts-morph";
import { code, type Code } from "../../emit/code.js";
import type { Emitter, Pass } from "../../emit/emitter.js";
import { markFresh, marksOfRests, markThrown } from "./freshness.js";
import { saveBeforeAssignment, saveForBuiltIn, saveReceiver, savingSuperCall } from "./objects.js";
import { showRemovals } from "./removals.js";
import { descriptionsAt, isAtTop } from "./variables.js";

/** From the inside out. */
const WRAPPERS = [markFresh, saveBeforeAssignment, markThrown, showRemovals, saveReceiver, saveForBuiltIn];

export const ownState: Pass = {
  replace(node, emitter) {
    return ts.isCallExpression(node) && emitter.isInstrumented(node) ? savingSuperCall(node, emitter) : undefined;
  },

  wrap(node, inner, emitter) {
    if (ts.isStatement(node) && isAtTop(node)) return withDescriptions(node, inner, emitter);
    if (ts.isVariableStatement(node)) return withFreshRests(node, inner, emitter);
    if (ts.isAutoAccessorPropertyDeclaration(node)) return withSavingSetter(node, emitter);
    if (!ts.isExpression(node)) return undefined;
    let result = recordingProxies(node, inner, emitter);
    for (const wrap of emitter.isInstrumented(node) ? WRAPPERS : [])
      result = wrap(node, result ?? inner, emitter) ?? result;
    return result;
  },
};

function withDescriptions(statement: ts.Statement, inner: Code, emitter: Emitter): Code | undefined {
  const descriptions = descriptionsAt(statement, emitter);
  if (descriptions.length === 0) return undefined;
  // Going after it leaves its comment with it, but only a single `let` cannot be assigned before it ends.
  const list = ts.isVariableStatement(statement) ? statement.declarationList : undefined;
  const isSingleLet =
    list &&
    list.flags & ts.NodeFlags.Let &&
    list.declarations.length === 1 &&
    ts.isIdentifier(list.declarations[0].name);
  if (!isSingleLet || descriptions.length > 1) return [descriptions.map((line) => [line, "\n"]), inner];
  return followed(statement, inner, descriptions);
}

function withFreshRests(statement: ts.VariableStatement, inner: Code, emitter: Emitter): Code | undefined {
  const isListed = ts.isBlock(statement.parent) || ts.isCaseOrDefaultClause(statement.parent);
  const marks =
    isListed && emitter.isInstrumented(statement) ? marksOfRests(statement.declarationList.declarations, emitter) : [];
  return marks.length > 0 ? followed(statement, inner, marks) : undefined;
}

function followed(statement: ts.Statement, inner: Code, lines: Code[]): Code {
  return [inner, statement.getText().endsWith(";") ? "" : ";", lines.map((line) => ["\n", line])];
}

/** The decorator goes last, so that it is next to the storage. */
function withSavingSetter(field: ts.AutoAccessorPropertyDeclaration, emitter: Emitter): Code | undefined {
  if (!emitter.analysis.reach.isInstrumented(field)) return undefined;
  const first = ts.getModifiers(field)![0];
  return emitter.copy(field, (child) =>
    child === first ? code`@${emitter.abi("TM_SAVED")} ${emitter.original(child)}` : emitter.emit(child),
  );
}

/** `Proxy`, where it makes a proxy whose target has to be saved and restored behind its back. */
function recordingProxies(node: ts.Expression, inner: Code, emitter: Emitter): Code | undefined {
  const { parent } = node;
  const call = ts.isPropertyAccessExpression(parent) && parent.expression === node ? parent.parent : parent;
  const isCallee = ts.isNewExpression(parent)
    ? parent.expression === node
    : call !== parent && ts.isCallExpression(call) && call.expression === parent;
  if (!isCallee || !emitter.analysis.localState.changedProxies().has(call)) return undefined;
  const recording = emitter.call("TM_PROXY", inner);
  return ts.isNewExpression(parent) ? code`(${recording})` : recording;
}
