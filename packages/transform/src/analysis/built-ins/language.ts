// ECMAScript's library. What is not listed here draws a warning in a block.
import { type Behaviour, catalogueOf, CONVERTS, IGNORES, saved, short, sized } from "./behaviour.js";

const LISTS = "Array, TypedArray";
const TYPED_ARRAYS = `Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float16Array
  Float32Array Float64Array BigInt64Array BigUint64Array`;
const SCALARS = "Int8 Uint8 Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64";
const DATE_PARTS = "Milliseconds Seconds Minutes Hours Date Month FullYear";
const INTL = `Collator DateTimeFormat DisplayNames DurationFormat ListFormat Locale NumberFormat PluralRules
  RelativeTimeFormat Segmenter`;

const prefixed = (prefixes: string, names: string): string =>
  prefixes
    .split(" ")
    .flatMap((prefix) => names.split(" ").map((name) => prefix + name))
    .join(" ");
const advancing = (rule: Behaviour["rule"]): Behaviour => ({ rule, effect: "rewind", subject: "receiver" });
const irreversible = (rule: Behaviour["rule"], subject?: Behaviour["subject"]): Behaviour => ({
  rule,
  effect: "irreversible",
  subject,
});

export const LANGUAGE = catalogueOf([
  ["", "Number String isNaN isFinite Symbol Date", short(CONVERTS)],
  ["", "Boolean", IGNORES],
  ["", "BigInt RegExp parseInt parseFloat escape unescape", CONVERTS],
  ["", "encodeURI decodeURI encodeURIComponent decodeURIComponent", CONVERTS],
  ["", "Error EvalError RangeError ReferenceError SyntaxError TypeError URIError", short({ rule: "makesError" })],
  ["", "AggregateError SuppressedError", { rule: "makesError" }],
  ["", "Object", short({ rule: "wraps" })],
  ["", "Array", sized("lists")],
  ["", "WeakRef", short({ rule: "lists" })],
  ["", "Set WeakSet", { rule: "collects" }],
  ["", "Map WeakMap", { rule: "collectsEntries" }],
  ["", `${TYPED_ARRAYS} DataView`, sized("views")],
  ["", "ArrayBuffer SharedArrayBuffer", sized("converts")],
  ["", "Proxy", short({ rule: "proxies" })],
  ["", "Promise", { rule: "promises" }],
  ["", "Iterator", IGNORES],
  ["ProxyConstructor", "revocable", short({ rule: "proxies" })],

  ["Math", "abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 f16round", short(CONVERTS)],
  ["Math", "floor fround hypot imul log log10 log1p log2 max min pow random round sign sin sinh", short(CONVERTS)],
  ["Math", "sqrt tan tanh trunc", short(CONVERTS)],
  ["NumberConstructor", "isFinite isInteger isNaN isSafeInteger", IGNORES],
  ["NumberConstructor", "parseFloat parseInt", CONVERTS],
  ["Number, Boolean, Symbol", "toString valueOf toFixed toPrecision toExponential @toPrimitive", short(CONVERTS)],
  ["Number, BigInt", "toLocaleString", CONVERTS],
  ["BigInt", "toString valueOf", CONVERTS],
  ["BigIntConstructor", "asIntN asUintN", short(sized("converts"))],
  ["SymbolConstructor", "for keyFor", short(CONVERTS)],
  ["ErrorConstructor", "isError", IGNORES],
  ["Error", "toString", CONVERTS],

  ["StringConstructor", "fromCharCode fromCodePoint", short(CONVERTS)],
  ["StringConstructor", "raw", { rule: "joins" }],
  ["String", "at charAt charCodeAt codePointAt slice substring substr toString valueOf", short(CONVERTS)],
  ["String", "concat endsWith includes indexOf isWellFormed lastIndexOf localeCompare normalize startsWith", CONVERTS],
  ["String", "toLocaleLowerCase toLocaleUpperCase toLowerCase toUpperCase toWellFormed", CONVERTS],
  ["String", "trim trimEnd trimLeft trimRight trimStart", CONVERTS],
  ["String", "padStart padEnd repeat", sized("converts")],
  ["String", "search split matchAll", { rule: "replaces" }],
  ["String", "match replace replaceAll", { rule: "replaces", subject: 0, saving: "lastIndex" }],
  ["String", "@iterator", short({ rule: "iteratesValues" })],
  ["RegExp", "exec test", { rule: "converts", subject: "receiver", saving: "lastIndex" }],
  ["RegExp", "toString", CONVERTS],
  ["RegExpConstructor", "escape", CONVERTS],
  ["JSON", "stringify", { rule: "serializes" }],
  ["JSON", "parse", { rule: "parses" }],

  ["DateConstructor", "now UTC", short(CONVERTS)],
  ["DateConstructor", "parse", CONVERTS],
  ["Date", `${prefixed("get getUTC", `${DATE_PARTS} Day`)} getTime getTimezoneOffset valueOf @toPrimitive`, IGNORES],
  ["Date", `${prefixed("set setUTC", DATE_PARTS)} setTime`, short(saved("converts"))],
  ["Date", `${prefixed("to toLocale", "String DateString TimeString")} toISOString toUTCString toJSON`, CONVERTS],
  ["Intl", `${INTL} getCanonicalLocales supportedValuesOf`, CONVERTS],
  [INTL.replace(/\s+/g, ", "), "compare format formatRange formatRangeToParts formatToParts maximize", CONVERTS],
  [INTL.replace(/\s+/g, ", "), "minimize of resolvedOptions segment select selectRange toString", CONVERTS],
  ["ListFormat", "format formatToParts", { rule: "consumes" }],
  ["Segments", "containing", CONVERTS],
  ["Segments", "@iterator", { rule: "iteratesValues" }],

  ["ArrayConstructor", "isArray", IGNORES],
  ["ArrayConstructor, TypedArrayConstructor", "of", short({ rule: "lists" })],
  ["ArrayConstructor, TypedArrayConstructor", "from", sized("collects")],
  ["ArrayConstructor", "fromAsync", irreversible("escapes")],
  [LISTS, "at", short({ rule: "takes" })],
  [LISTS, "includes indexOf lastIndexOf", { rule: "reflects" }],
  [LISTS, "join toString toLocaleString", { rule: "joins" }],
  [LISTS, "slice concat flat toReversed toSpliced with", { rule: "copies" }],
  [LISTS, "forEach some every findIndex findLastIndex", { rule: "visits" }],
  [LISTS, "find findLast", { rule: "finds" }],
  [LISTS, "filter", { rule: "filters" }],
  [LISTS, "map flatMap", { rule: "maps" }],
  [LISTS, "reduce reduceRight", { rule: "reduces" }],
  [LISTS, "toSorted", { rule: "sortsCopy" }],
  [LISTS, "sort", saved("sorts")],
  [LISTS, "fill", saved("stores")],
  [LISTS, "reverse copyWithin", saved("chains")],
  ["Array", "push", short(saved("stores"))],
  ["Array", "pop", short(saved("takes"))],
  ["Array", "shift", saved("takes")],
  ["Array", "unshift", saved("stores")],
  ["Array", "splice", saved("splices")],
  ["TypedArray", "set setFromBase64 setFromHex", saved("converts")],
  ["TypedArray", "subarray", short({ rule: "views" })],
  ["TypedArray", "valueOf", short({ rule: "chains" })],
  ["TypedArray", "toBase64 toHex", CONVERTS],
  ["TypedArrayConstructor", "fromBase64 fromHex", CONVERTS],
  ["DataView", prefixed("get", SCALARS), short(CONVERTS)],
  ["DataView", prefixed("set", SCALARS), short(saved("converts"))],
  ["ArrayBufferConstructor", "isView", IGNORES],
  ["ArrayBuffer, SharedArrayBuffer", "slice", CONVERTS],
  [
    "ArrayBuffer, SharedArrayBuffer",
    "resize grow transfer transferToFixedLength",
    irreversible("converts", "receiver"),
  ],

  [`${LISTS}, Map, Set`, "values", short({ rule: "iteratesValues" })],
  [`${LISTS}, Set`, "@iterator", short({ rule: "iteratesValues" })],
  [`${LISTS}, Map`, "keys", short({ rule: "iteratesKeys" })],
  [`${LISTS}, Map, Set`, "entries", short({ rule: "iteratesEntries" })],
  ["Set", "keys", short({ rule: "iteratesValues" })],
  ["Map", "@iterator", short({ rule: "iteratesEntries" })],
  ["Map, Set", "forEach", { rule: "visits" }],
  ["Map, WeakMap, Set, WeakSet", "has", IGNORES],
  ["Map, WeakMap", "get", short({ rule: "takes" })],
  ["Map, WeakMap", "set", short(saved("storesEntry"))],
  ["Map, WeakMap", "getOrInsert getOrInsertComputed", short(saved("computesEntry"))],
  ["Set, WeakSet", "add", short(saved("stores"))],
  ["WeakMap, WeakSet", "delete", short(saved("ignores"))],
  ["Map, Set", "delete", short({ ...saved("ignores"), removes: true })],
  ["Map, Set", "clear", { ...saved("ignores"), removes: true }],
  [
    "Set",
    "union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom",
    { rule: "combines" },
  ],
  ["MapConstructor, ObjectConstructor", "groupBy", { rule: "groups" }],
  ["WeakRef", "deref", short({ rule: "takes" })],

  ["Iterator", "@iterator @asyncIterator", short({ rule: "chains" })],
  ["Iterator", "next return throw", short(advancing("advances"))],
  ["Iterator", "take drop toArray", advancing("copies")],
  ["Iterator", "forEach some every", advancing("visits")],
  ["Iterator", "find", advancing("finds")],
  ["Iterator", "filter", advancing("filters")],
  ["Iterator", "map flatMap", advancing("maps")],
  ["Iterator", "reduce", advancing("reduces")],
  ["IteratorConstructor", "from", { rule: "collects" }],
  ["PromiseConstructor", "resolve reject all allSettled any race", { rule: "promises" }],
  ["Promise", "then catch finally", irreversible("continues")],
  ["FinalizationRegistry", "register unregister", irreversible("escapes")],
  ["DisposableStack, AsyncDisposableStack", "*", irreversible("escapes", "receiver")],

  ["Function", "call", short({ rule: "calls" })],
  ["Function", "apply", { rule: "applies" }],
  ["Function", "bind", short({ rule: "binds" })],
  ["Function", "toString", IGNORES],
  ["Reflect", "apply", { rule: "appliesFirst" }],
  ["Reflect", "construct", short({ rule: "constructs" })],
  ["Object", "hasOwnProperty isPrototypeOf propertyIsEnumerable toString", short({ rule: "reflects" })],
  ["Object", "valueOf", short({ rule: "chains" })],
  ["Object", "toLocaleString", { rule: "joins" }],
  ["ObjectConstructor", "is", IGNORES],
  ["ObjectConstructor, Reflect", "has hasOwn isExtensible", short({ rule: "reflects" })],
  ["ObjectConstructor, Reflect", "keys ownKeys getOwnPropertyNames getOwnPropertySymbols", { rule: "reflects" }],
  ["ObjectConstructor", "isFrozen isSealed", { rule: "reflects" }],
  ["ObjectConstructor", "values", { rule: "values" }],
  ["ObjectConstructor", "entries", { rule: "entries" }],
  ["ObjectConstructor", "fromEntries", { rule: "collectsEntries" }],
  ["ObjectConstructor", "create", short({ rule: "creates" })],
  ["ObjectConstructor, Reflect", "getPrototypeOf", short({ rule: "getsPrototype" })],
  ["ObjectConstructor, Reflect", "getOwnPropertyDescriptor getOwnPropertyDescriptors", { rule: "describes" }],
  ["Reflect", "get", short({ rule: "gets" })],
  ["Reflect", "set", short(saved("sets", 0))],
  ["Reflect", "deleteProperty", saved("reflects", 0)],
  ["ObjectConstructor", "assign", saved("assigns", 0)],
  ["ObjectConstructor, Reflect", "defineProperty", { ...saved("defines", 0), proviso: "configurable" }],
  ["ObjectConstructor", "defineProperties", { ...saved("definesAll", 0), proviso: "configurable" }],
  ["ObjectConstructor, Reflect", "setPrototypeOf", irreversible("setsPrototype", 0)],
  ["ObjectConstructor, Reflect", "freeze seal preventExtensions", irreversible("passes", 0)],

  ["Atomics", "isLockFree pause", IGNORES],
  ["Atomics", "load", { rule: "converts", effect: "observation" }],
  ["Atomics", "wait waitAsync notify", irreversible("converts")],
  ["Atomics", "*", { rule: "converts", effect: "unknown" }],
]);

/** The name under which the catalogue lists the members of one of the library's interfaces. */
export function ownerInCatalogue(owner: string): string {
  if (/^(Readonly|Concat)Array$/.test(owner)) return "Array";
  if (/^\w+\d+(Clamped)?Array(Constructor)?$/.test(owner)) return owner.replace(/^\w+?Array/, "TypedArray");
  if (/(Iterator|IteratorObject|Generator)$/.test(owner)) return "Iterator";
  return owner.replace(/^(Readonly(?=Map$|Set$)|Callable|Newable)|(?<=^Promise)Like$/, "");
}
