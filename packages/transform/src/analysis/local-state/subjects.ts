// A set of objects, in which an open value stands for all that have escaped.
import { ProxyValue, type Value } from "../flow/values.js";
import type { Site } from "../site.js";

export type Mutation = Site & { readonly kind: "mutation" };

export class Subjects {
  /** With the targets of the proxies among them. */
  readonly values: ReadonlySet<Value>;
  readonly #hasOpen: boolean;
  readonly #hasEscaped: boolean;

  constructor(given: readonly Value[]) {
    const values = new Set(given.filter((value) => value.canBeLost || value.isOpen));
    for (const value of values)
      if (value instanceof ProxyValue) for (const target of value.prototypes.values) values.add(target);
    this.values = values;
    this.#hasOpen = [...values].some(({ isOpen }) => isOpen);
    this.#hasEscaped = [...values].some(({ escapedAs }) => escapedAs.length > 0);
  }

  static of(mutations: readonly Mutation[]): Subjects {
    return new Subjects(mutations.flatMap(({ subjects = [] }) => subjects));
  }

  readonly mayHave = (value: Value): boolean => {
    if (value.isOpen) return this.#hasOpen || this.#hasEscaped;
    if (value instanceof ProxyValue && value.prototypes.values.some((target) => this.values.has(target))) return true;
    return this.values.has(value) || (this.#hasOpen && value.escapedAs.length > 0);
  };
}
