// What is known of one function of the language, a host or tstm itself.

/** What it does with its receiver and its arguments. flow/built-in-rules.ts has a rule for each. */
export type Rule =
  /** Hands them to code that the compiler cannot see. */
  | "escapes"
  /** Reads them, and returns a primitive or a new object. */
  | "ignores"
  | "converts"
  | "consumes"
  | "joins"
  | "serializes"
  | "inspects"
  | "formats"
  | "reflects"
  | "replaces"
  | "parses"
  | "clones"
  | "makesError"
  | "wraps"
  | "passes"
  | "chains"
  | "views"
  /** Of containers. */
  | "takes"
  | "stores"
  | "storesEntry"
  | "computesEntry"
  | "splices"
  | "copies"
  | "combines"
  | "lists"
  | "collects"
  | "collectsEntries"
  | "groups"
  | "visits"
  | "finds"
  | "filters"
  | "maps"
  | "reduces"
  | "sorts"
  | "sortsCopy"
  /** Of iterators and promises. */
  | "iteratesValues"
  | "iteratesKeys"
  | "iteratesEntries"
  | "advances"
  | "promises"
  | "continues"
  /** Of reflection. */
  | "assigns"
  | "gets"
  | "sets"
  | "defines"
  | "definesAll"
  | "describes"
  | "values"
  | "entries"
  | "creates"
  | "getsPrototype"
  | "setsPrototype"
  | "inherits"
  | "proxies"
  /** Of functions. */
  | "calls"
  | "applies"
  | "appliesFirst"
  | "constructs"
  | "binds"
  | "runs"
  | "defers"
  /** Its result comes from shared memory. */
  | "shares";

export interface Behaviour {
  readonly rule: Rule;
  readonly effect?: "irreversible" | "unknown" | "write" | "observation" | "rewind";
  /** What it changes: its receiver, or the argument at this position. That is no effect if the block made the object. */
  readonly subject?: "receiver" | number;
  /** How the runtime saves the subject: by what the call changes, or just a RegExp's position. */
  readonly saving?: "call" | "lastIndex";
  /** It removes entries from a Map or a Set. */
  readonly removes?: boolean;
  /** Its time does not grow with its operands. */
  readonly isShort?: boolean;
  /** A mere number among its arguments decides how much time or memory it takes. */
  readonly isSized?: boolean;
  /** It is as listed only with these arguments, and has unknown effects with others. */
  readonly proviso?: "oneArgument" | "noCallback" | "configurable";
}

/** By `owner.name`. A name of `*` stands for the owner's other members, and an empty owner for the global object. */
export type Catalogue = Map<string, Behaviour>;

type Listing = readonly [owners: string, names: string, behaviour: Behaviour];

/** Owners are separated by commas, and names by spaces. */
export function catalogueOf(listings: readonly Listing[]): Catalogue {
  const catalogue: Catalogue = new Map();
  for (const [owners, names, behaviour] of listings)
    for (const owner of owners.split(/,\s*/))
      for (const name of names.split(/\s+/)) catalogue.set(`${owner}.${name}`, behaviour);
  return catalogue;
}

export const short = (behaviour: Behaviour): Behaviour => ({ ...behaviour, isShort: true });
export const sized = (rule: Rule): Behaviour => ({ rule, isSized: true });
export const saved = (rule: Rule, subject: Behaviour["subject"] = "receiver"): Behaviour => ({
  rule,
  subject,
  saving: "call",
});

export const UNLISTED: Behaviour = { rule: "escapes", effect: "unknown" };
export const CONVERTS: Behaviour = { rule: "converts" };
export const IGNORES: Behaviour = short({ rule: "ignores" });

const rules = (text: string): ReadonlySet<Rule> => new Set(text.split(/\s+/) as Rule[]);

const NEW_RESULT =
  rules(`ignores converts consumes joins serializes inspects formats reflects replaces parses clones makesError splices
  copies combines lists collects collectsEntries groups filters maps sortsCopy iteratesValues iteratesKeys iteratesEntries
  describes values entries creates`);
const RECEIVER_RESULT = rules("chains stores storesEntry sorts");
const CALLING = rules(`replaces collects groups visits finds filters maps reduces sorts sortsCopy runs serializes parses
  computesEntry`);

/** Whether its result, if it is an object, is one that did not exist before. */
export const returnsNew = ({ rule }: Behaviour): boolean => NEW_RESULT.has(rule);
/** Whether its result, if it is an object, is its receiver. */
export const returnsReceiver = ({ rule }: Behaviour): boolean => RECEIVER_RESULT.has(rule);
/** Whether a function among its arguments runs before it returns. */
export const callsBack = ({ rule }: Behaviour): boolean => CALLING.has(rule);
export const mayCallBack = (behaviour: Behaviour): boolean => callsBack(behaviour) || behaviour === UNLISTED;
