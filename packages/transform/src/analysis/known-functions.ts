// What the functions of the language, the hosts and tstm itself do.
import type { Origin } from "./origins.js";

/** How to save an object that a call changes: by the method's own rule, whole, or just a RegExp's position. */
export type Saving = "tracked" | "whole" | "lastIndex";

export interface Behaviour {
  readonly effect?: "irreversible" | "unknown" | "write" | "observation";
  /** The effect is confined to this object, so it is none if the block made the object. */
  readonly subject?: "receiver" | "argument";
  readonly saving?: Saving;
  /** It keeps its function arguments for later, or ignores them. */
  readonly defersCallbacks?: boolean;
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const PURE: Behaviour = {};
const IRREVERSIBLE: Behaviour = { effect: "irreversible", defersCallbacks: true };
const OBSERVATION: Behaviour = { effect: "observation" };
const UNKNOWN: Behaviour = { effect: "unknown" };

/** Anything else on a collection is taken to write. */
const COLLECTION_READERS = words(`at slice indexOf lastIndexOf includes find findIndex findLast findLastIndex some every
  forEach map flatMap filter reduce reduceRight join concat toString toJSON toSorted toReversed keys values entries @iterator
  get has peek peekPriority first last firstKey lastKey floor ceiling lower higher range flat with toSpliced
  toLocaleString union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom`);

export const TRACKED_METHODS = words("push pop set add delete");
const WHOLE_METHODS = words(`shift unshift splice sort reverse fill copyWithin clear swap16 swap32 swap64 getOrInsert
  getOrInsertComputed setFromHex setFromBase64`);
/** Their result is a new object. */
export const FRESH_RESULTS = words(`slice map filter concat from of split keys values entries @iterator flat flatMap
  toSorted toReversed toSpliced with splice create fromEntries parse structuredClone match matchAll exec alloc allocUnsafe
  range union intersection difference getOwnPropertyNames take drop createHash createHmac`);
/** They return their receiver. */
export const CHAINING_METHODS = words("sort reverse fill copyWithin update");
/** They put a function where the compiler loses track of it. */
export const STORING_METHODS = words("push unshift splice fill set add of bind");

const IO_MODULES =
  words(`console fs fs/promises net http https http2 dgram dns dns/promises child_process cluster tls tty
  readline readline/promises repl stream stream/promises timers timers/promises worker_threads process inspector sqlite`);
const PURE_MODULES = words(
  `assert assert/strict path path/posix path/win32 os querystring buffer perf_hooks util util/types url`,
);
const IO_OWNERS =
  words(`console Console process Process WritableStream Storage localStorage sessionStorage History Worker
  WebSocket XMLHttpRequest BroadcastChannel MessagePort Navigator Clipboard`);
const IO_NAMES =
  words(`setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask fetch
  postMessage requestAnimationFrame requestIdleCallback alert confirm prompt reportError importScripts dispatchEvent
  Worker SharedWorker WebSocket EventSource`);
const HARMLESS_NAMES =
  words(`hrtime bigint cwd uptime memoryUsage cpuUsage now structuredClone atob btoa randomUUID randomInt
  randomBytes createHash createHmac hash timingSafeEqual captureStackTrace getEnvironmentData throwIfAborted
  TextEncoder TextDecoder URL URLSearchParams DOMException encode decode at`);
const BUFFER_OWNERS = words("Buffer BufferConstructor");

export function behaviourOf(origin: Origin): Behaviour {
  if (origin.source === "tstm") return ofRuntime(origin);
  if (origin.source === "language") return ofLanguage(origin);
  return origin.source === "host" ? ofHost(origin) : UNKNOWN;
}

function ofRuntime({ owner, name }: Origin): Behaviour {
  if (owner !== undefined)
    return COLLECTION_READERS.has(name) || !owner.startsWith("Shared") ? PURE : { effect: "write" };
  if (name === "afterCommit") return { defersCallbacks: true };
  if (name === "configure" || name === "privatize") return IRREVERSIBLE;
  if (/^(stats|engineStats|boost)$/.test(name)) return OBSERVATION;
  return /^(free$|Shared.|TM_)/.test(name) ? { effect: "write" } : PURE;
}

function ofLanguage({ owner = "", name }: Origin): Behaviour {
  if (name === "eval" || name === "Function") return UNKNOWN;
  if (owner === "Promise" || owner === "PromiseLike" || owner === "FinalizationRegistry" || name === "fromAsync")
    return IRREVERSIBLE;
  if (owner === "Atomics") {
    if (name === "wait" || name === "waitAsync" || name === "notify") return IRREVERSIBLE;
    if (name === "load") return OBSERVATION;
    return name === "isLockFree" || name === "pause" ? PURE : UNKNOWN;
  }
  if (owner === "ObjectConstructor" || owner === "Reflect") {
    if (/^(freeze|seal|preventExtensions|setPrototypeOf)$/.test(name))
      return { effect: "irreversible", subject: "argument" };
    if (!/^(assign|set|deleteProperty|definePropert(y|ies))$/.test(name)) return PURE;
    return { subject: "argument", saving: "whole", defersCallbacks: true };
  }
  if (owner === "String" && /^(match|replace|replaceAll)$/.test(name))
    return { subject: "argument", saving: "lastIndex" };
  if (owner === "RegExp")
    return name === "exec" || name === "test" ? { subject: "receiver", saving: "lastIndex" } : PURE;
  if (/ArrayBuffer$|DisposableStack$/.test(owner))
    return name === "slice" ? PURE : { effect: "irreversible", subject: "receiver" };
  if (owner === "Date") return name.startsWith("set") ? { subject: "receiver", saving: "whole" } : PURE;
  if (TRACKED_METHODS.has(name) || (owner === "DataView" && name.startsWith("set"))) {
    return { subject: "receiver", saving: "tracked", defersCallbacks: true };
  }
  if (WHOLE_METHODS.has(name)) return { subject: "receiver", saving: "whole", defersCallbacks: name !== "sort" };
  return STORING_METHODS.has(name) || /^(has|get|includes|indexOf|is)$/.test(name) ? { defersCallbacks: true } : PURE;
}

function ofHost({ module = "", owner = "", name }: Origin): Behaviour {
  if (BUFFER_OWNERS.has(owner)) {
    if (name === "copy") return { subject: "argument", saving: "whole" };
    return name.startsWith("write") || WHOLE_METHODS.has(name) ? { subject: "receiver", saving: "whole" } : PURE;
  }
  if (name === "getRandomValues" || name === "randomFillSync") return { subject: "argument", saving: "whole" };
  if (HARMLESS_NAMES.has(name)) return PURE;
  if (IO_NAMES.has(name) || IO_OWNERS.has(owner) || IO_MODULES.has(module)) return IRREVERSIBLE;
  const isPlainFunction = owner === "" || /^(assert|strict|PlatformPath|path|types)$/.test(owner);
  if (PURE_MODULES.has(module) && isPlainFunction && !/^(log|debuglog|setPriority)$/.test(name)) return PURE;
  // A method of an object with state of its own, such as a hash or a URL's parameters.
  return /^(Hash|Hmac|URL|URLSearchParams|Headers)$/.test(owner) ? { effect: "unknown", subject: "receiver" } : UNKNOWN;
}
