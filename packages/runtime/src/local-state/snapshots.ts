// Saving all of one of the thread's own objects, at most once for each block.
import { tx } from "../engines/state.js";
import { levelAt } from "../transaction/levels.js";
import { isRecordAt, onUndo, undoMark } from "./undo-log.js";

/** Where in the undo log each object was last saved. */
const savedAt = new WeakMap<object, number>();

export function isSavedWhole(target: object): boolean {
  const mark = savedAt.get(target);
  return mark !== undefined && mark >= levelAt(tx.depth).undo && isRecordAt(mark, restore, target);
}

/** What a snapshot costs, roughly; infinite where it would reach further than the changes that it stands for. */
export function sizeOf(target: object): number {
  if (Array.isArray(target)) return target.length;
  if (ArrayBuffer.isView(target)) return target.buffer instanceof ArrayBuffer ? target.byteLength / 8 : Infinity;
  const prototype = Object.getPrototypeOf(target);
  if (prototype === Map.prototype || prototype === Set.prototype) return (target as Set<unknown>).size;
  return target instanceof WeakMap || target instanceof WeakSet || target === globalThis ? Infinity : 0;
}

export function saveWhole(target: object): void {
  savedAt.set(target, undoMark());
  onUndo(restore, target, snapshotOfContents(target), hasElements(target) ? undefined : snapshotOfProperties(target));
}

function restore(_target: object, contents: (() => void) | undefined, properties: (() => void) | undefined): void {
  contents?.();
  properties?.();
}

function hasElements(target: object): boolean {
  return Array.isArray(target) || ArrayBuffer.isView(target);
}

/** These go through the built-in prototypes, so that no override in a subclass runs. */
function snapshotOfContents(target: object): (() => void) | undefined {
  if (Array.isArray(target)) {
    const old = new Array<unknown>(target.length);
    Array.prototype.forEach.call(target, (item, index) => (old[index] = item));
    return () => {
      if (!Reflect.set(target, "length", 0)) return;
      target.length = old.length;
      old.forEach((item, index) => (target[index] = item));
    };
  }
  if (ArrayBuffer.isView(target)) {
    const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
    const old = bytes.slice();
    return () => bytes.set(old);
  }
  if (target instanceof Map) {
    const old = [...Map.prototype.entries.call(target)];
    return () => {
      Map.prototype.clear.call(target);
      for (const [key, value] of old) Map.prototype.set.call(target, key, value);
    };
  }
  if (target instanceof Set) {
    const old = [...Set.prototype.values.call(target)];
    return () => {
      Set.prototype.clear.call(target);
      for (const item of old) Set.prototype.add.call(target, item);
    };
  }
  if (!(target instanceof Date)) return undefined;
  const time = Date.prototype.getTime.call(target);
  return () => Date.prototype.setTime.call(target, time);
}

function snapshotOfProperties(target: object): () => void {
  const keys = Reflect.ownKeys(target);
  const descriptors = keys.map((key) => Object.getOwnPropertyDescriptor(target, key)!);
  return () => {
    // From the first key that is out of place, all are defined anew, which restores their order.
    const now = Reflect.ownKeys(target);
    const firstMoved = now.findIndex((key, index) => key !== keys[index]);
    if (firstMoved >= 0) for (const key of now.slice(firstMoved)) Reflect.deleteProperty(target, key);
    keys.forEach((key, index) => Reflect.defineProperty(target, key, descriptors[index]));
  };
}
