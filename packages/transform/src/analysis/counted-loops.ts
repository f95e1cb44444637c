// Loops whose text fixes a small number of turns.
import { ts } from "ts-morph";
import type { Program } from "./program.js";
import { isOperator, isStep, writerOf } from "./syntax.js";

/** `for (let i = 0; i < 10; i++)` and the like, which no torn view can prolong. */
export function isCounted(loop: ts.Node, program: Program): boolean {
  if (!ts.isForStatement(loop) || !loop.initializer || !ts.isVariableDeclarationList(loop.initializer)) return false;
  const [{ name, initializer }] = loop.initializer.declarations;
  const { condition, incrementor } = loop;
  if (!ts.isIdentifier(name) || !initializer || !ts.isNumericLiteral(initializer) || !condition || !incrementor)
    return false;
  const isBounded =
    isOperator(condition, ts.SyntaxKind.LessThanToken, ts.SyntaxKind.LessThanEqualsToken) &&
    condition.left.getText() === name.text &&
    isSmallConstant(program.typeOf(condition.right)) &&
    ts.isNumericLiteral(program.variableOf(condition.right)?.initializer ?? condition.right);
  const counts =
    isStep(incrementor) &&
    incrementor.operator === ts.SyntaxKind.PlusPlusToken &&
    incrementor.operand.getText() === name.text;
  return (
    isBounded && counts && program.referencesTo(name).every((use) => (writerOf(use) ?? incrementor) === incrementor)
  );
}

/** A larger bound may be meant as "for ever". */
function isSmallConstant(type: ts.Type): boolean {
  return type.isNumberLiteral() && type.value <= 1024;
}
