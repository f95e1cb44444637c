// Functions that can run behind accesses whose types do not show them.
import { ts } from "ts-morph";
import { indexOf } from "./file-index.js";
import type { Program } from "./program.js";
import { callOf, type FunctionWithBody, hasBody, isAccess, looksEffectful, unwrap, walk } from "./syntax.js";

/** For each built-in, the position of the argument that holds the functions. */
const HOLDERS = { Proxy: 1, revocable: 1, defineProperty: 2, defineProperties: 1 };

/** A proxy's traps, and accessors that are defined at run time. */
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

/** The declared ones that may do more than read. */
export function accessorsOf({ sources }: Program): ts.AccessorDeclaration[] {
  const members = sources.flatMap((file) => indexOf(file).members.map(([, member]) => member));
  return members.filter(ts.isAccessor).filter(({ body }) => body !== undefined && looksEffectful(body));
}
