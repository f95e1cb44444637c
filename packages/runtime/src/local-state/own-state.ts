// Saving the thread's own variables and objects before a block changes them. Outside a block, all this does nothing.
import { doomBatch, tx } from "../engines/state.js";
import { anchorOf } from "../objects/handles.js";
import { onUndo, undoMark } from "./undo-log.js";
import { isSavedWhole, saveWhole, sizeOf } from "./snapshots.js";

type Bag = Record<PropertyKey, unknown>;

/** From this length of the undo log on, a target that is smaller than the log is saved whole, once. */
const LONG_LOG = 1 << 14;

export function keepVariable<T>(get: () => T, set: (old: T) => unknown): void {
  if (tx.depth <= 0) return;
  let old: T;
  try {
    old = get();
  } catch {
    return; // not yet initialized, so the block cannot assign it either
  }
  onUndo(restoreVariable, set, old, undefined);
}

function restoreVariable<T>(set: (old: T) => unknown, old: T): void {
  set(old);
}

export interface Variable {
  readonly save: () => void;
}

export function describeVariable<T>(get: () => T, set: (old: T) => unknown): Variable {
  return { save: () => keepVariable(get, set) };
}

export function saveVariable(variable: Variable | undefined): void {
  variable?.save();
}

export function saving<T>(target: T): T {
  if (!needsSaving(target)) return target;
  const get = (_: object, name: PropertyKey): unknown => {
    const method = (target as Bag)[name];
    return typeof method === "function" ? savingCall(method).bind(target) : method;
  };
  return new Proxy({}, { get }) as T;
}

export function savingCall<T>(method: T): T {
  if (tx.depth <= 0 || typeof method !== "function") return method;
  return function (this: unknown, ...args: unknown[]): unknown {
    const isStatic = this === Object || this === Reflect || this === undefined;
    saveAll(isStatic || method.name === "copy" ? args[0] : this);
    return Reflect.apply(method, this, args);
  } as T;
}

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
  const write = (owner: unknown, value: unknown): void => set.call(owner, value);
  return {
    ...descriptor,
    set(value: unknown): void {
      keepPrivateField(this, (owner) => get.call(owner), write);
      write(this, value);
    },
  };
}

// Removals take effect at once, so these have nothing to put right.
export function iterated<T>(value: T): T {
  return value;
}

export function exposed<T>(value: T, _key?: unknown): T {
  return value;
}

export function settle<T = void>(value?: T): T {
  return value as T;
}

export function recordingProxies<T>(constructor: T): T {
  return constructor;
}

export function thrown<T>(error: T): T {
  return error;
}

export function keepPrivateField<O, T>(
  object: O,
  get: (object: O) => T,
  set: (object: O, old: T) => unknown,
  _name?: string,
): O {
  if (tx.depth > 0) onUndo(set, object, get(object), undefined);
  return object;
}

function needsSaving(target: unknown): target is object {
  const isObject = (typeof target === "object" && target !== null) || typeof target === "function";
  // Other threads would see the write, and undoing it could wipe out theirs.
  if (tx.merging !== 0 && ArrayBuffer.isView(target) && target.buffer instanceof SharedArrayBuffer) doomBatch();
  return tx.depth > 0 && isObject && anchorOf(target) === undefined;
}

/** Whether a snapshot of all of `target` makes a record for one part of it needless. */
function isCovered(target: object): boolean {
  if (undoMark() < LONG_LOG) return false;
  if (isSavedWhole(target)) return true;
  if (sizeOf(target) > undoMark()) return false;
  saveWhole(target);
  return true;
}

export function saveAll<T>(target: T): T {
  if (needsSaving(target) && !isSavedWhole(target)) saveWhole(target);
  return target;
}

export function saveProperty<T>(target: T, key: PropertyKey): T {
  if (!needsSaving(target)) return target;
  const isList = Array.isArray(target) || ArrayBuffer.isView(target);
  if (isList && typeof key === "number" && key >>> 0 === key) {
    if (!isCovered(target)) saveElement(target as unknown[], key);
  } else if (isList && key === "length") {
    saveAll(target);
  } else if (isList || !isCovered(target)) {
    saveNamed(target as Bag, key);
  }
  return target;
}

function saveElement(list: unknown[], index: number): void {
  if (index in list) onUndo(restoreProperty, list, index, list[index]);
  else if (Array.isArray(list)) onUndo(removeElement, list, index, list.length);
}

function saveNamed(target: Bag, key: PropertyKey): void {
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  // A setter saves what it changes by itself, if it is the project's.
  if (descriptor?.writable) onUndo(restoreProperty, target, key, descriptor.value);
  else if (descriptor === undefined) onUndo(removeElement, target, key, Array.isArray(target) ? target.length : -1);
}

function restoreProperty(target: object, key: PropertyKey, old: unknown): void {
  Reflect.set(target, key, old);
}

function removeElement(target: object, key: PropertyKey, length: number): void {
  Reflect.deleteProperty(target, key);
  if (length >= 0) Reflect.set(target, "length", length);
}

/** A stand-in for `target` that saves each property before it is assigned. */
export function watched<T>(target: T): T {
  return needsSaving(target) ? (new Proxy({ target }, WATCHING) as T) : target;
}

const WATCHING: ProxyHandler<{ target: object }> = {
  get: ({ target }, key) => (target as Bag)[key],
  deleteProperty: ({ target }, key) => delete (saveAll(target) as Bag)[key],
  set({ target }, key, value) {
    const index = typeof key === "string" && String(Number(key)) === key ? Number(key) : key;
    saveProperty(target as Bag, index)[key] = value;
    return true;
  },
};

/** A stand-in for `target` whose common mutating methods first save no more than they change. */
export function tracked<T>(target: T): T {
  return needsSaving(target) ? (new Tracked(target) as T) : target;
}

class Tracked {
  constructor(readonly target: object) {}

  static {
    const setters = Object.getOwnPropertyNames(DataView.prototype).filter((name) => name.startsWith("set"));
    for (const name of ["push", "pop", "set", "add", "delete", ...setters]) {
      (this.prototype as unknown as Bag)[name] = function (this: Tracked, ...args: unknown[]): unknown {
        if (!isCovered(this.target)) saveBeforeCall(this.target, name, args);
        return (this.target as Record<string, (...args: unknown[]) => unknown>)[name](...args);
      };
    }
  }
}

function saveBeforeCall(target: object, method: string, [first, second]: unknown[]): void {
  if (Array.isArray(target)) {
    if (method === "push") onUndo(restoreProperty, target, "length", target.length);
    else if (target.length > 0) saveElement(target, target.length - 1);
  } else if (target instanceof Map || target instanceof Set) {
    // Putting an entry back would move it to the end, so a deletion needs the whole order.
    if (method !== "delete") saveEntry(target, first);
    else if (target.has(first)) saveAll(target);
  } else if (target instanceof WeakMap || target instanceof WeakSet) {
    saveEntry(target as Map<unknown, unknown>, first);
  } else if (target instanceof DataView) {
    saveBytes(target, Number(first) || 0, 8);
  } else if (ArrayBuffer.isView(target)) {
    const width = (target as Uint8Array).BYTES_PER_ELEMENT;
    saveBytes(target, width * (Number(second) || 0), width * (first as ArrayLike<unknown>).length);
  }
}

type Collection = Map<unknown, unknown> | Set<unknown>;

/** The built-in class, whose methods undo a change without running a subclass's. */
function builtInOf(target: Collection): Map<unknown, unknown> & Set<unknown> {
  return [Map, Set, WeakMap, WeakSet].find((kind) => target instanceof kind)!.prototype as never;
}

function saveEntry(target: Collection, key: unknown): void {
  const builtIn = builtInOf(target);
  if (!builtIn.has.call(target, key)) onUndo(removeEntry, target, key, undefined);
  else onUndo(restoreEntry, target, key, builtIn.get?.call(target, key));
}

function removeEntry(target: Collection, key: unknown): void {
  builtInOf(target).delete.call(target, key);
}

function restoreEntry(target: Collection, key: unknown, old: unknown): void {
  const builtIn = builtInOf(target);
  (builtIn.set ?? builtIn.add).call(target, key, old);
}

function saveBytes(view: ArrayBufferView, offset: number, count: number): void {
  const start = Math.trunc(offset);
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).subarray(start, start + count);
  onUndo(restoreBytes, bytes, bytes.slice(), undefined);
}

function restoreBytes(bytes: Uint8Array, old: Uint8Array): void {
  bytes.set(old);
}
