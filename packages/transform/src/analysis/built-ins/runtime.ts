// tstm's own functions, and the methods of its collections.
import { type Behaviour, catalogueOf, IGNORES, short } from "./behaviour.js";

const writes = (rule: Behaviour["rule"]): Behaviour => ({ rule, effect: "write" });

/** The owner of all the collections' methods, which agree where their names do. */
export const COLLECTION = "collection";

export const RUNTIME = catalogueOf([
  [COLLECTION, "at get peek peekPriority firstKey lastKey", short({ rule: "shares" })],
  [COLLECTION, "has", IGNORES],
  [COLLECTION, "first last floor ceiling lower higher", short({ rule: "copies" })],
  [COLLECTION, "indexOf lastIndexOf includes", { rule: "ignores" }],
  [COLLECTION, "join toString toLocaleString", { rule: "joins" }],
  [COLLECTION, "slice concat flat toJSON toReversed toSpliced with", { rule: "copies" }],
  [COLLECTION, "forEach some every findIndex findLastIndex", { rule: "visits" }],
  [COLLECTION, "find findLast", { rule: "finds" }],
  [COLLECTION, "filter", { rule: "filters" }],
  [COLLECTION, "map flatMap", { rule: "maps" }],
  [COLLECTION, "reduce reduceRight", { rule: "reduces" }],
  [COLLECTION, "toSorted", { rule: "sortsCopy" }],
  [COLLECTION, "keys values entries range @iterator", short({ rule: "iteratesValues" })],
  [
    COLLECTION,
    "union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom",
    { rule: "combines" },
  ],
  [COLLECTION, "push pop set add delete put take offer poll getOrInsert", short(writes("shares"))],
  [COLLECTION, "shift unshift fill reverse copyWithin clear of", writes("shares")],
  [COLLECTION, "getOrInsertComputed", short(writes("computesEntry"))],
  [COLLECTION, "splice", writes("copies")],
  [COLLECTION, "sort", writes("sorts")],
  [COLLECTION, "from", writes("collects")],

  ["", "Shared", short(writes("shares"))],
  ["", "SharedArray SharedSet SharedQueue SharedPriorityQueue SharedMap SharedSortedMap", writes("collects")],
  ["", "free", writes("ignores")],
  ["", "atomic atomicAsync orElse root abstractNested", short({ rule: "runs" })],
  ["", "openNested", { rule: "runs" }],
  ["", "share retry release TstmError", IGNORES],
  ["", "receive", short({ rule: "shares" })],
  // Its action must follow the commit of its own block.
  ["", "afterCommit", { rule: "defers", effect: "observation" }],
  ["", "stats engineStats", { rule: "ignores", effect: "observation" }],
  ["", "boost", { rule: "runs", effect: "observation" }],
  ["", "configure", { rule: "ignores", effect: "irreversible" }],
  ["", "privatize", { rule: "runs", effect: "irreversible" }],
]);

/** What compiled code calls, where someone has written it by hand, and the rest of the package. */
export const OTHER_RUNTIME: Behaviour = writes("runs");
