// `TM_TRACKED`, for code that knows nothing of held removals. It saves by the method's name, even if a subclass overrides it.
import { saveLength, saveResize } from "./arrays.js";
import { saveBytes, spanOf } from "./bytes.js";
import { saveEntries, saveEntry } from "./entries.js";
import { releaseHold } from "./held-removals.js";
import { kindOf } from "./keyed.js";
import { widthOf } from "./byte-mutators.js";
import { subjectOf } from "./subjects.js";

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** A stand-in for `target` whose common mutating methods first save no more than they change. */
export function tracked<T>(target: T): T {
  const subject = subjectOf(target);
  return subject === undefined ? target : (new Tracked(target as Methods, subject) as T);
}

class Tracked {
  constructor(
    readonly target: Methods,
    readonly subject: object,
  ) {}

  static {
    const setters = Object.getOwnPropertyNames(DataView.prototype).filter((name) => name.startsWith("set"));
    for (const name of ["push", "pop", "set", "add", "delete", ...setters]) {
      (this.prototype as unknown as Methods)[name] = function (this: Tracked, ...args: unknown[]): unknown {
        saveBeforeCall(this.subject, name, args);
        return this.target[name](...args);
      };
    }
  }
}

function saveBeforeCall(subject: object, method: string, [first, second]: unknown[]): void {
  if (Array.isArray(subject)) {
    if (method === "push") saveLength(subject);
    else if (subject.length > 0) saveResize(subject, subject.length - 1);
  } else if (ArrayBuffer.isView(subject)) {
    const isSet = method === "set";
    const start = Math.max(Math.trunc(Number(isSet ? second : first)) || 0, 0);
    const count = isSet ? (first as ArrayLike<unknown>).length : widthOf(method);
    saveBytes(subject, spanOf(subject, start), spanOf(subject, start + count));
  } else {
    const kind = kindOf(subject);
    if (kind === undefined) return;
    releaseHold(subject);
    if (method !== "delete" || !kind.isOrdered) saveEntry(subject, kind, first);
    else if (kind.has(subject, first)) saveEntries(subject, kind);
  }
}
