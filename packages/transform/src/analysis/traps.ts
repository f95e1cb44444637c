// A proxy's traps, and accessors that are defined at run time, run behind accesses whose types do not show them.
import { ts } from "ts-morph";
import type { Program } from "./program.js";
import { callOf, type FunctionWithBody, hasBody, isAccess, unwrap, walk } from "./syntax.js";

/** For each built-in, the position of the argument that holds the functions. */
const HOLDERS = { Proxy: 1, revocable: 1, defineProperty: 2, defineProperties: 1 };

export function findTraps(program: Program): FunctionWithBody[] {
  const traps: FunctionWithBody[] = [];
  for (const [name, position] of Object.entries(HOLDERS)) {
    for (const use of program.identifiersNamed(name)) {
      const holder = callOf(isAccess(use.parent) ? use.parent : use)?.arguments?.[position];
      if (holder === undefined) continue;
      walk(program.variableOf(unwrap(holder))?.initializer ?? holder, (node) => {
        if (hasBody(node)) traps.push(node);
        return !ts.isFunctionLike(node);
      });
    }
  }
  return traps;
}
