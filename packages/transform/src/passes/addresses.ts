// Keeps shared objects as addresses where the analysis allows it, and converts wherever the two forms meet.
import { ts } from "ts-morph";
import {
  type FunctionWithBody,
  hasBody,
  isNullish,
  isOperator,
  isWrapper,
  unwrap,
  writerOf,
} from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter, Pass } from "../emit/emitter.js";
import { givingAddress, takingAddress } from "./by-address.js";
import { isTruthLifted } from "./comparisons.js";
import { isCondition, isUnused } from "./context.js";

const { SyntaxKind } = ts;
const EQUALITIES = [
  SyntaxKind.EqualsEqualsEqualsToken,
  SyntaxKind.ExclamationEqualsEqualsToken,
  SyntaxKind.EqualsEqualsToken,
  SyntaxKind.ExclamationEqualsToken,
];

export const addresses: Pass = {
  replace(node, emitter) {
    const { addresses } = emitter.analysis;
    if (ts.isVariableDeclaration(node) || ts.isParameter(node))
      return addresses.holdsAddress(node) ? declaration(node, emitter) : undefined;
    if (ts.isTypeNode(node)) {
      const isResult = hasBody(node.parent) && node.parent.type === node && addresses.holdsAddress(node.parent);
      return isResult ? emitter.abi("TM_Ref") : undefined;
    }
    if (isOperator(node, ...EQUALITIES)) return equality(node, emitter);
    if (!ts.isExpression(node)) return undefined;
    if (!wantsAddress(node, emitter) || !addresses.yieldsAddress(node))
      return ts.isCallExpression(node) ? takingAddress(node, emitter) : undefined;
    if (ts.isCallOrNewExpression(node)) return givingAddress(node, emitter);
    if (isWrapper(node))
      return ts.isParenthesizedExpression(node)
        ? code`(${emitter.address(node.expression)})`
        : emitter.address(node.expression);
    const branches: ts.Node[] = ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse] : [];
    if (isOperator(node, SyntaxKind.QuestionQuestionToken)) branches.push(node.left, node.right);
    for (const branch of branches) emitter.wantedAsAddress.add(branch);
    return undefined;
  },

  wrap(node, inner, emitter) {
    if (!ts.isExpression(node) || !wantsAddress(node, emitter)) return undefined;
    const { addresses, program, types } = emitter.analysis;
    // A variable may be called `undefined`.
    const isNothing = isNullish(unwrap(node)) && !types.mayBeShared(program.typeOf(unwrap(node)));
    const ref = addresses.yieldsAddress(node) || isNothing ? undefined : emitter.call("TM_REF", inner);
    return ts.isForOfStatement(node.parent) ? emitter.call("TM_BY_ADDRESS", ref ?? inner) : ref;
  },
};

/** Turns an address back into a handle, before any other pass wraps the value. */
export const handles: Pass = {
  wrap(node, inner, emitter) {
    if (!ts.isExpression(node) || wantsAddress(node, emitter)) return undefined;
    const { addresses } = emitter.analysis;
    // A `new` or a collection's method that is not wanted as an address stays as it is written.
    const isInternalCall = ts.isCallExpression(node) && addresses.internalCallee(node) !== undefined;
    const isSource = ts.isIdentifier(node) || isInternalCall || isOperator(node, SyntaxKind.EqualsToken);
    if (!isSource || !addresses.yieldsAddress(node) || writerOf(node) || isUnused(node, emitter)) return undefined;
    if (
      ts.isIdentifier(node) &&
      addresses.holdsAddress(node.parent) &&
      (node.parent as ts.NamedDeclaration).name === node
    )
      return undefined;
    const handle = code`${emitter.abi("TM_HANDLE")}<${emitter.typeNames.ofExpression(node)}>(${inner})`;
    return ts.isShorthandPropertyAssignment(node.parent) ? code`${inner}: ${handle}` : handle;
  },
};

export function wantsAddress(node: ts.Node, emitter: Emitter): boolean {
  if (emitter.wantedAsAddress.has(node)) return true;
  const { addresses } = emitter.analysis;
  const { parent } = node;
  if (ts.isCallExpression(parent) && parent.expression !== node) {
    const parameter = addresses.internalCallee(parent)?.parameters[parent.arguments.indexOf(node as ts.Expression)];
    return parameter !== undefined && addresses.holdsAddress(parameter);
  }
  if (isOperator(parent, SyntaxKind.EqualsToken)) return parent.right === node && addresses.yieldsAddress(parent);
  if (ts.isForOfStatement(parent) && parent.expression === node) {
    const { initializer } = parent;
    return ts.isVariableDeclarationList(initializer) && addresses.holdsAddress(initializer.declarations[0]);
  }
  if (ts.isReturnStatement(parent)) return addresses.holdsAddress(ts.findAncestor(parent, ts.isFunctionLike) ?? parent);
  if (ts.isArrowFunction(parent)) return parent.body === node && addresses.holdsAddress(parent);
  // An address is as truthy as its handle.
  return ts.isExpression(node) && isCondition(node) && addresses.yieldsAddress(node) && !isTruthLifted(node, emitter);
}

function equality(node: ts.BinaryExpression, emitter: Emitter): undefined {
  const { addresses, program, types } = emitter.analysis;
  const sides = [node.left, node.right];
  if (
    sides.some((side) => addresses.yieldsAddress(side)) &&
    sides.every((side) => types.isSharedOrNullish(program.typeOf(side)))
  ) {
    for (const side of sides) emitter.wantedAsAddress.add(side);
  }
}

function declaration(node: ts.VariableDeclaration | ts.ParameterDeclaration, emitter: Emitter): Code {
  if (ts.isParameter(node) && arrivesAsHandle(node, emitter)) {
    return emitter.copy(node, (child) => (child === node.name ? handleNameOf(node, emitter) : emitter.emit(child)));
  }
  if (ts.isForOfStatement(node.parent.parent)) return emitter.original(node.name);
  const mark = ts.isParameter(node) ? node.questionToken : node.exclamationToken;
  const needsType = node.type !== undefined || (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) === 0;
  return [
    emitter.original(node.name),
    needsType ? `${mark?.getText() ?? ""}: ${emitter.abi("TM_Ref")}` : "",
    node.initializer ? code` = ${emitter.address(node.initializer)}` : "",
  ];
}

function arrivesAsHandle(parameter: ts.ParameterDeclaration, { analysis }: Emitter): boolean {
  return (
    analysis.addresses.holdsAddress(parameter) && !analysis.addresses.callersOf(parameter.parent as FunctionWithBody)
  );
}

function handleNameOf({ name }: ts.ParameterDeclaration, emitter: Emitter): string {
  return emitter.unusedName(`${name.getText()}Handle`);
}

/** For a function whose callers are not all known: the statements that turn its arguments into addresses. */
export function parameterConversions(owner: FunctionWithBody, emitter: Emitter): Code[] {
  return owner.parameters
    .filter((parameter) => arrivesAsHandle(parameter, emitter))
    .map(
      (parameter) =>
        code`let ${parameter.name.getText()}: ${emitter.abi("TM_Ref")} = ${emitter.call("TM_REF", handleNameOf(parameter, emitter))};`,
    );
}
