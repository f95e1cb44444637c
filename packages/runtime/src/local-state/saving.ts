// Calls of built-in mutators, which save exactly what they change. Any other function is just called.
import { tx } from "../engines/state.js";
import { saveLength, saveResize } from "./arrays.js";
import { putEntry } from "./entries.js";
import { mapKind, setKind } from "./keyed.js";
import { allFamilies, saverOf } from "./mutators.js";
import type { BuiltIn } from "./saver.js";
import { saveAll } from "./snapshots.js";
import { subjectOf } from "./subjects.js";

type Bag = Record<PropertyKey, unknown>;

const { push, pop } = Array.prototype;
const { set } = Map.prototype;
const { add } = Set.prototype;

/** A stand-in for `target`, on which to call one method. */
export function saving<T>(target: T): T {
  const subject = subjectOf(target);
  return subject === undefined ? target : (new StandIn(target as Bag, subject) as T);
}

/** Each method is a getter, so that the target's own is looked up before the arguments are evaluated. */
class StandIn {
  readonly #target: Bag;
  readonly #subject: object;
  #method: unknown = undefined;

  constructor(target: Bag, subject: object) {
    this.#target = target;
    this.#subject = subject;
  }

  // The commonest have paths of their own, which the optimizer can inline.

  get push(): unknown {
    const method = this.#target.push;
    return method === push && this.#isArray() ? this.#push : this.#found(method);
  }

  get pop(): unknown {
    const method = this.#target.pop;
    return method === pop && this.#isArray() ? this.#pop : this.#found(method);
  }

  get set(): unknown {
    const method = this.#target.set;
    return method === set ? this.#set : this.#found(method);
  }

  get add(): unknown {
    const method = this.#target.add;
    return method === add ? this.#add : this.#found(method);
  }

  #isArray(): boolean {
    return this.#target === this.#subject && Array.isArray(this.#target);
  }

  #pop(): unknown {
    const array = this.#subject as unknown[];
    saveResize(array, Math.max(array.length - 1, 0));
    return pop.call(array);
  }

  #push(...items: unknown[]): number {
    const array = this.#subject as unknown[];
    saveLength(array);
    return push.apply(array, items);
  }

  #set(key: unknown, value: unknown): object {
    putEntry(this.#target, mapKind, key, value);
    return this.#target;
  }

  #add(key: unknown): object {
    putEntry(this.#target, setKind, key, key);
    return this.#target;
  }

  #found(method: unknown): unknown {
    return typeof (this.#method = method) === "function" ? this.#call : method;
  }

  #call(...args: unknown[]): unknown {
    const method = this.#method as BuiltIn;
    const saver = saverOf(method);
    if (saver !== null) return saver(method, this.#target, args);
    // A Proxy around a Map, a Date or a typed array has to bind their methods to its target.
    if (this.#target !== this.#subject && isBoundMutator(method)) saveAll(this.#subject);
    return Reflect.apply(method, this.#target, args);
  }

  static {
    // The first use of any other name finds this, and leaves a getter for the next.
    const learn = (_: object, name: PropertyKey, standIn: StandIn): unknown => {
      function get(this: StandIn): unknown {
        return this.#found(this.#target[name]);
      }
      if (isMutatorName(name)) Object.defineProperty(StandIn.prototype, name, { get });
      return get.call(standIn);
    };
    Object.setPrototypeOf(this.prototype, new Proxy({}, { get: learn }));
    Reflect.deleteProperty(this.prototype, "constructor");
  }
}

function isMutatorName(name: PropertyKey): boolean {
  return allFamilies().some(([, savers]) => Object.hasOwn(savers, name));
}

function isBoundMutator({ name }: BuiltIn): boolean {
  return typeof name === "string" && name.startsWith("bound ") && isMutatorName(name.slice("bound ".length));
}

const wrappers = new WeakMap<object, BuiltIn>();

/** For a mutator that is used as a value: a function that saves, and then calls it. */
export function savingCall<T>(method: T): T {
  if (tx.depth <= 0 || typeof method !== "function") return method;
  return (wrappers.get(method) ?? wrap(method as BuiltIn)) as T;
}

function wrap(method: BuiltIn): BuiltIn {
  const saver = saverOf(method);
  if (saver === null) return method;
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return tx.depth > 0 ? saver!(method, this, args) : method.apply(this, args);
  }
  wrappers.set(method, wrapper);
  return wrapper;
}
