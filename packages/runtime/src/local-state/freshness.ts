// An object that a block made is no trace of it, and an exception may carry it out: undoing the block leaves it as it is.
import { empty } from "../engines/lists.js";
import { ELABORATE, tx } from "../engines/state.js";
import { anchorOf } from "../objects/handles.js";
import { isOnSharedMemory } from "./bytes.js";
import { log } from "./scopes.js";

const LONGEST_LIST = 1 << 15;

/** Objects and their stamps, in turn. Most blocks commit, so these get into `madeAt` only when someone is about to ask. */
const unindexed: unknown[] = [];
const madeAt = new WeakMap<object, number>();
let isAnyIndexed = false;
/** What compiled code has thrown, and has marked itself if it is fresh. */
const thrownByUser = new WeakSet<object>();

export function markFresh<T>(object: T): T {
  if (tx.depth <= 0 || typeof object !== "object" || object === null) return object;
  tx.flags |= ELABORATE;
  if (unindexed.push(object, log.scope.stamp) > LONGEST_LIST) indexFresh();
  return object;
}

/** For a value that a built-in has just made with all that it holds. */
export function markAllFresh<T>(value: T): T {
  if (tx.depth <= 0 || typeof value !== "object" || value === null) return value;
  const found = new Set<object>([value]);
  const visit = (part: unknown): unknown => typeof part === "object" && part !== null && found.add(part);
  for (const object of found) {
    if (anchorOf(object) !== undefined || (ArrayBuffer.isView(object) && isOnSharedMemory(object))) continue;
    markFresh(object);
    if (ArrayBuffer.isView(object)) continue;
    if (object instanceof Map || object instanceof Set) for (const entry of object.entries()) entry.forEach(visit);
    else if (object instanceof Error) visit(object.cause);
    Object.values(object).forEach(visit);
  }
  return value;
}

export function markThrown<T>(error: T): T {
  if (tx.depth > 0 && typeof error === "object" && error !== null) thrownByUser.add(error);
  return error;
}

/** What a built-in throws, it has just made. */
export function markCaught(error: unknown): void {
  if (!thrownByUser.has(error as object)) markFresh(error);
}

/** @outOfLine */
export function indexFresh(): void {
  for (let at = 0; at < unindexed.length; at += 2) {
    const object = unindexed[at] as object;
    if (!madeAt.has(object)) madeAt.set(object, unindexed[at + 1] as number);
    isAnyIndexed = true;
  }
  empty(unindexed);
}

/** Whether the innermost block made it. `indexFresh` comes first. */
export function isFresh(subject: unknown): boolean {
  return isAnyIndexed && (madeAt.get(subject as object) ?? 0) >= log.scope.stamp;
}

export function forgetFresh(): void {
  empty(unindexed);
  isAnyIndexed = false;
}
