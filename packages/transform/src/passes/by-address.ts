// `new`, `free` and the collections' methods, where they can take or give addresses.
import { ts } from "ts-morph";
import { plainValuesOf } from "../analysis/plain-classes.js";
import { constructorOf } from "../analysis/shared-types.js";
import { code, type Code, joined } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";
import { isUnused } from "./context.js";

/** For a `new` or a collection's method that yields an address, and whose user wants one. */
export function givingAddress(node: ts.Expression, emitter: Emitter): Code | undefined {
  const { addresses } = emitter.analysis;
  if (ts.isNewExpression(node)) {
    const inputs = (node.arguments ?? []).map((input) =>
      addresses.yieldsAddress(input) ? emitter.call("TM_POINTER", emitter.address(input)) : emitter.argument(input),
    );
    return emitter.call("TM_NEW", emitter.original(node.expression), ...inputs);
  }
  if (!ts.isCallExpression(node) || addresses.collectionCallAt(node) !== "gives") return undefined;
  const inputs = node.arguments.map((input) => emitter.argument(input));
  return methodCall(node, inputs, emitter);
}

export function takingAddress(node: ts.CallExpression, emitter: Emitter): Code | undefined {
  const { addresses } = emitter.analysis;
  if (addresses.freesAddress(node)) return emitter.call("TM_FREE", emitter.address(node.arguments[0]));
  if (addresses.collectionCallAt(node) !== "takes" || !isUnused(node, emitter)) return undefined;
  const item = node.arguments[node.arguments.length - 1];
  if (!addresses.yieldsAddress(item)) return undefined;
  const inputs = node.arguments.map((input) => (input === item ? emitter.address(input) : emitter.argument(input)));
  return methodCall(node, inputs, emitter);
}

function methodCall(call: ts.CallExpression, inputs: Code[], emitter: Emitter): Code {
  const { expression, name } = call.expression as ts.PropertyAccessExpression;
  return code`${emitter.call("TM_BY_ADDRESS", emitter.address(expression))}.${name.text}(${joined(inputs, ", ")})`;
}

/** The statement that lets TM_NEW pass over a class's constructor, if a transaction may make such objects. */
export function plainDeclaration(owner: ts.ClassLikeDeclaration, emitter: Emitter): Code {
  const { addresses, program, types } = emitter.analysis;
  const values = plainValuesOf(owner, program, types);
  const isMade = ({ parent }: ts.Node): boolean => ts.isNewExpression(parent) && addresses.yieldsAddress(parent);
  if (!values || !owner.name || !program.referencesTo(owner.name).some(isMade)) return "";
  const parameters = (constructorOf(owner)?.parameters ?? []).map(({ name, initializer }) =>
    initializer ? `${name.getText()}: unknown = ${initializer.getText()}` : name.getText(),
  );
  const fields = types.ownSlotsOf(owner).map((name) => values.get(name)?.getText() ?? "undefined");
  return code` ${emitter.call("TM_PLAIN", "this", `(${parameters.join(", ")}) => [${fields.join(", ")}]`)};`;
}
