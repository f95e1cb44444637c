// A loop that does nothing but compute from the numbers in its arrays gets a second copy without barriers.
import { ts } from "ts-morph";
import { contains, isAccess, isOperator, writerOf } from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";
import { moved } from "./blocks.js";

/** `general` is the loop as the other passes have compiled it, after its views were planned. */
export function withScanningCopy(loop: ts.Node, general: Code, emitter: Emitter): Code {
  if (!onlyScans(loop, emitter)) return general;
  const scanning = (node: ts.Node): Code => {
    const view = emitter.views.get(node);
    if (view === undefined) return emitter.copy(node, scanning);
    return {
      node,
      code: emitter.call("TM_SCAN", view, scanning((node as ts.ElementAccessExpression).argumentExpression)),
    };
  };
  const [first, second] = [scanning(loop), general].map((copy) => moved(copy, loop.getStart(), loop, 1, emitter));
  return code`if (${emitter.call("TM_CAN_SCAN")}) {\n\t${first}\n} else {\n\t${second}\n}`;
}

/** The copy is the original text, so the loop must hold nothing else that a pass would change. */
function onlyScans(loop: ts.Node, emitter: Emitter): boolean {
  const { addresses, program, sites, types } = emitter.analysis;
  const isScanned = (node: ts.Node): boolean =>
    emitter.views.has(node) && !writerOf(node) && types.isNumber(program.typeOf(node));
  const needsPass = (node: ts.Node): boolean =>
    (isAccess(node) && !isScanned(node) && types.isOnShared(node)) ||
    (ts.isIdentifier(node) && addresses.yieldsAddress(node)) ||
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isReturnStatement(node) ||
    ts.isTryStatement(node) ||
    ts.isNewExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isForOfStatement(node) ||
    ts.isPrivateIdentifier(node) ||
    isOperator(node, ts.SyntaxKind.InKeyword) ||
    isCommaIndex(node);
  return !contains(loop, needsPass, () => true) && sites.within(loop).every(({ kind }) => kind === "loop");
}

function isCommaIndex(node: ts.Node): boolean {
  return ts.isElementAccessExpression(node) && isOperator(node.argumentExpression, ts.SyntaxKind.CommaToken);
}
