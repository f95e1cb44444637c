import { ts } from "ts-morph";
import { isAccess, isOperator, wrapped } from "../analysis/syntax.js";
import { code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { wantsAddress } from "./addresses.js";
import { whyNotLifted } from "./comparisons.js";
import { compiledRead, placeOf } from "./places.js";
import { scannedRead } from "./scanning.js";

/** The reads that no other pass has lifted. */
export const reads: Pass = {
  replace(node, emitter) {
    if (asksArrayForKey(node, emitter))
      return emitter.call("TM_IN", emitter.argument(node.left), emitter.argument(node.right));
    const access = isAccess(node) ? compiledRead(node, emitter) : undefined;
    if (access === undefined) return undefined;
    const isAddress = wantsAddress(node, emitter) && emitter.analysis.addresses.yieldsAddress(access.node);
    const kept = emitter.keptPointers.get(node);
    if (kept) {
      if (kept.isFirst) emitter.report(node, "TM_READ_REF");
      const pointer = kept.isFirst
        ? code`(${kept.name} = ${emitter.call("TM_READ_REF", placeOf(access, emitter))})`
        : kept.name;
      return isAddress ? pointer : emitter.typedCall("TM_HANDLE", emitter.typeNames.ofExpression(access.node), pointer);
    }
    const { parent } = wrapped(node);
    const reason = ts.isBinaryExpression(parent) ? whyNotLifted(parent, access, emitter) : undefined;
    emitter.report(node, isAddress ? "TM_READ_REF" : "TM_READ", false, reason);
    const scanned = emitter.loopCopy === "scanning" ? scannedRead(access, isAddress, emitter) : undefined;
    if (scanned !== undefined) return scanned;
    const place = placeOf(access, emitter);
    if (isAddress) return emitter.call("TM_READ_REF", place);
    const type = emitter.typeNames.ofExpression(access.node);
    return emitter.typedCall(type === "number" ? "TM_READ_NUMBER" : "TM_READ", type, place);
  },
};

/** A handle alone cannot answer `in` for an index. */
function asksArrayForKey(node: ts.Node, { analysis: { program, types } }: Emitter): node is ts.BinaryExpression {
  if (!isOperator(node, ts.SyntaxKind.InKeyword) || ts.isPrivateIdentifier(node.left)) return false;
  const keyType = program.typeOf(node.left);
  // A name stays as it is written, since TypeScript narrows by it.
  if (keyType.isStringLiteral() && Number.isNaN(Number(keyType.value))) return false;
  return types.presentPartsOf(program.typeOf(node.right)).some((part) => types.isSharedArray(part));
}
