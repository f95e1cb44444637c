// State that only its own scope can name: variables, #private fields, and the storage behind an `accessor`.
import { ELABORATE, tx } from "../engines/state.js";
import { log } from "./scopes.js";
import { onUndo, onUndoOnce } from "./undo-log.js";

export interface Variable {
  readonly get: () => unknown;
  readonly set: (old: never) => unknown;
  /** The stamp of the block that declared it, or 0. */
  readonly madeAt: number;
  /** That of the latest block that has no need to save it again. */
  savedAt: number;
}

export function describeVariable<T>(get: () => T, set: (old: T) => unknown): Variable {
  if (tx.depth <= 0) return { get, set, madeAt: 0, savedAt: 0 };
  // Only an elaborate commit moves the stamp on.
  tx.flags |= ELABORATE;
  const { stamp } = log.scope;
  return { get, set, madeAt: stamp, savedAt: stamp };
}

export function saveVariable(variable: Variable | undefined): void {
  if (tx.depth > 0 && variable !== undefined && variable.savedAt < log.scope.stamp) recordVariable(variable);
}

const UNINITIALIZED = Symbol();

/** If it cannot be read, the block cannot assign it either, and the assignment throws by itself. */
function tryToRead<O, T>(get: (object: O) => T, object: O): T | typeof UNINITIALIZED {
  try {
    return get(object);
  } catch {
    return UNINITIALIZED;
  }
}

function recordVariable(variable: Variable): void {
  const old = tryToRead(variable.get, undefined);
  if (old === UNINITIALIZED) return;
  onUndo(restoreVariable, variable, variable.savedAt, old);
  variable.savedAt = log.scope.stamp;
}

export function restoreVariable(variable: Variable, savedAt: number, old: unknown): void {
  variable.savedAt = savedAt;
  if (variable.madeAt < log.scope.stamp) variable.set(old as never);
}

/** For a variable that has no description. It is saved at each call. */
export function keepVariable<T>(get: () => T, set: (old: T) => unknown): void {
  if (tx.depth <= 0) return;
  const old = tryToRead(get, undefined);
  if (old !== UNINITIALIZED) onUndo(assign, set, old, undefined);
}

function assign<T>(set: (old: T) => unknown, old: T): void {
  set(old);
}

/** `name` tells the field from all others of the object, those of its other classes included. */
export function keepPrivateField<O, T>(
  object: O,
  get: (object: O) => T,
  set: (object: O, old: T) => unknown,
  name?: string,
): O {
  if (tx.depth > 0) saveField(object, get, set, name ?? set);
  return object;
}

interface OldField<O, T> {
  readonly set: (object: O, old: T) => unknown;
  readonly value: T;
}

function saveField<O, T>(object: O, get: (object: O) => T, set: (object: O, old: T) => unknown, key: unknown): void {
  const value = tryToRead(get, object);
  if (value !== UNINITIALIZED) onUndoOnce(restoreField<O, T>, object, key, { set, value });
}

export function restoreField<O, T>(object: O, _key: unknown, { set, value }: OldField<O, T>): void {
  set(object, value);
}

/** The innermost decorator of an `accessor` field, standard or legacy. */
export function savedAccessor<This, V>(
  target: ClassAccessorDecoratorTarget<This, V>,
  context: ClassAccessorDecoratorContext<This, V>,
): ClassAccessorDecoratorResult<This, V>;
export function savedAccessor<V>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<V>,
): TypedPropertyDescriptor<V>;
export function savedAccessor(target: object, _key: unknown, descriptor?: PropertyDescriptor): PropertyDescriptor {
  const { get, set } = (descriptor ?? target) as Required<PropertyDescriptor>;
  const read = (owner: unknown): unknown => get.call(owner);
  const write = (owner: unknown, value: unknown): void => set.call(owner, value);
  return {
    ...descriptor,
    set(value: unknown): void {
      if (tx.depth > 0) saveField(this, read, write, write);
      set.call(this, value);
    },
  };
}
