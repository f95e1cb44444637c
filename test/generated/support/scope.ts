/** What generated code may use at one point. */
export interface Scope {
  /** Numbers that can only be read, and those that can be assigned too. */
  readonly constants: readonly string[];
  readonly variables: readonly string[];
  /** Shared objects, and those of the names that can be assigned. */
  readonly cells: readonly string[];
  readonly pointers: readonly string[];
  /** Functions from a number and a cell to a number. Each calls only earlier ones, so every call ends. */
  readonly functions: readonly string[];
  readonly callsMethods: boolean;
  /** The labels of the loops around, in this function. */
  readonly loops: readonly string[];
  readonly returns: "number" | "nothing" | "never";
  /** An exception would be caught before it left a transaction. The erased program undoes nothing. */
  readonly mayThrow: boolean;
  readonly isInBlock: boolean;
  /** No effects, so that the compiler's optimizations apply. */
  readonly isPure: boolean;
  /** Levels of nesting that are left. */
  readonly room: number;
}

export function deeper(scope: Scope, levels = 1): Scope {
  return { ...scope, room: scope.room - levels };
}

/** For the body of a function that may be called from anywhere. */
export function inFunction(scope: Scope, returns: Scope["returns"] = "number"): Scope {
  return { ...deeper(scope), loops: [], returns, mayThrow: false, isInBlock: false };
}

export function inBlock(scope: Scope, returns: Scope["returns"]): Scope {
  return { ...inFunction(scope, returns), isInBlock: true };
}

type Names = "constants" | "variables" | "cells" | "pointers" | "functions";

/** A name is listed twice, since code tends to use what it has just declared. */
export function having(scope: Scope, kind: Names, name: string): Scope {
  const added = { ...scope, [kind]: [...scope[kind], name, name] };
  return kind === "pointers" ? having(added, "cells", name) : added;
}
