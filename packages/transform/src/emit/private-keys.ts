// The constants that stand for the `#private` names of shared classes.
import { ts } from "ts-morph";
import { memoize } from "../analysis/syntax.js";
import type { Code } from "./code.js";
import { nameGivenTo } from "./function-names.js";

export class PrivateKeys {
  /** For a statement, the declarations of the keys of each class expression in it. */
  readonly declaredBefore = new Map<ts.Node, Map<ts.Node, Code>>();

  constructor(private readonly newVariable: (wanted: string) => string) {}

  readonly #keysOf = memoize((owner: ts.ClassLikeDeclaration) => {
    const name = owner.name?.text ?? nameGivenTo(owner);
    const prefix = typeof name === "string" && /^[\w$]+$/.test(name) && !/^\d/.test(name) ? name : "class";
    return memoize((member: string) => this.newVariable(`${prefix}$${member.slice(1)}`));
  });

  /** The key under which an object of the class holds itself. */
  brandOf(owner: ts.ClassLikeDeclaration): string {
    return this.#keysOf(owner)("#");
  }

  declareBefore(statement: ts.Statement, owner: ts.ClassLikeDeclaration, keys: Code): void {
    this.declaredBefore.set(statement, (this.declaredBefore.get(statement) ?? new Map()).set(owner, keys));
  }

  of(member: ts.ClassElement): string {
    return this.#keysOf(member.parent as ts.ClassLikeDeclaration)((member.name as ts.PrivateIdentifier).text);
  }
}
