// The libraries that tstm has built and that this program sees only as declarations.
import { ts } from "ts-morph";
import { addTo, keyOf, lazy, memoize, walk } from "../syntax.js";
import type { Unit } from "../units.js";
import { type Entry, keyOfDeclaration, type Role, type Summary, summaryIn } from "./summary.js";

/** One role of one declaration. */
export interface LibraryFunction {
  /** Stands for its code in the call graph. */
  readonly unit: Unit;
  readonly declaration: ts.NamedDeclaration;
  readonly key: string;
  readonly role: Role;
  readonly entry: Entry;
}

const ROLES: readonly Role[] = ["", ":get", ":set", "()"];

export class Libraries {
  readonly summaries: ReadonlyMap<ts.SourceFile, Summary>;
  readonly #byUnit = new Map<Unit, LibraryFunction>();

  constructor(files: readonly ts.SourceFile[]) {
    const found = files.map((file) => [file, summaryIn(file)] as const);
    this.summaries = new Map(found.filter((pair): pair is [ts.SourceFile, Summary] => pair[1] !== undefined));
  }

  readonly #rolesOf = memoize((declaration: ts.Node): LibraryFunction[] => {
    const entries = this.summaries.get(declaration.getSourceFile())?.entries;
    const stem = entries && keyOfDeclaration(declaration);
    if (entries === undefined || stem === undefined) return [];
    return ROLES.filter((role) => Object.hasOwn(entries, stem + role)).map((role) => {
      // Each role needs a unit of its own, and all of them lie where the declaration does.
      const unit: Unit = Object.create(declaration);
      const found = {
        unit,
        declaration: declaration as ts.NamedDeclaration,
        key: stem + role,
        role,
        entry: entries[stem + role],
      };
      this.#byUnit.set(unit, found);
      return found;
    });
  });

  at(declaration: ts.Node, role: Role = ""): LibraryFunction | undefined {
    return this.summaries.size === 0 ? undefined : this.#rolesOf(declaration).find((found) => found.role === role);
  }

  behind(unit: Unit): LibraryFunction | undefined {
    return this.#byUnit.get(unit);
  }

  readonly #index = lazy(() => {
    const byKey = new Map<string, LibraryFunction[]>();
    const byName = new Map<string, LibraryFunction[]>();
    for (const file of this.summaries.keys()) {
      walk(file, (node) => {
        if (
          !ts.isTypeElement(node) &&
          !ts.isClassElement(node) &&
          !ts.isVariableDeclaration(node) &&
          !ts.isDeclarationStatement(node)
        )
          return;
        for (const found of this.#rolesOf(node)) {
          addTo(byKey, found.key, found);
          addTo(byName, keyOf(found.declaration) ?? "default", found);
        }
      });
    }
    return { byKey, byName };
  });

  get byName(): ReadonlyMap<string, readonly LibraryFunction[]> {
    return this.#index().byName;
  }

  /** A key does not name its file, so namesakes count too. */
  withKey(key: string): readonly LibraryFunction[] {
    return this.#index().byKey.get(key) ?? [];
  }
}
