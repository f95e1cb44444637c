// What a block does to the thread's own state. `turn` counts the attempts, so that each makes a change of its own.
import { irreversible, type Part, untyped } from "./part.js";

export interface Effect extends Part {
  /** Declares `state`, and for an object the type `State` and a decoy `otherState`. */
  readonly setup: string;
  /** Statements, in which `$` stands for the state. */
  readonly change: string;
  /** An expression that describes the state to JSON.stringify. */
  readonly show: string;
  /** If not, there is nothing that a route could carry. */
  readonly isObject: boolean;
}

function variable(name: string, change: string, setup = "let state = 0;", show = "state"): Effect {
  return { name, setup, change, show, isObject: false };
}

interface Kind {
  readonly type: string;
  readonly create: string;
  readonly show: string;
  readonly before?: string;
  readonly after?: string;
}

function on({ type, create, show, before = "", after = "" }: Kind, changes: Record<string, string>): Effect[] {
  const setup = `${before}\ntype State = ${type};\nconst state: State = ${create};\nconst otherState: State = ${create};\n${after}`;
  return Object.entries(changes).map(([name, change]) => ({ name, setup, change, show, isObject: true }));
}

/** Each look at the state advances an iterator that was made before any block ran. */
function iterated(kind: Kind, iterator: string): Kind {
  return { ...kind, after: `const live = ${iterator};\nlive.next();`, show: `[live.next(), ${kind.show}]` };
}

const KEYS = "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]";

const record: Kind = { type: "Record<string, number>", create: "{ n: 0, k0: 0, k1: 1, k2: 2, k3: 3 }", show: "state" };
const array: Kind = { type: "number[]", create: KEYS, show: "state" };
const set: Kind = { type: "Set<number>", create: `new Set(${KEYS})`, show: "[...state]" };
const map: Kind = {
  type: "Map<number, number>",
  create: `new Map(${KEYS}.map((key) => [key, key]))`,
  show: "[...state]",
};
const bytes: Kind = { type: "Uint8Array", create: `new Uint8Array(${KEYS})`, show: "[...state]" };
const anything = (kind: Kind): Kind => ({ ...kind, type: "any" });

const counter = (members: string, heritage = ""): Kind => ({
  before: `class Counter ${heritage} { ${members} }`,
  type: "Counter",
  create: "new Counter()",
  show: "state.n",
});

const letters = (type: string): Kind => ({
  before: `function* letters(): Generator<string> { yield* "abcdefghijklmnop"; }`,
  type,
  create: "letters()",
  show: "(state as Generator<string>).next()",
});

export const EFFECTS: readonly Effect[] = [
  variable("variable", "state++;"),
  variable("variable in a pattern", "[state] = [state + 1];"),
  variable(
    "variable of a closure",
    "state.add();",
    "const state = (() => { let n = 0; return { add() { n++; }, get: () => n }; })();",
    "state.get()",
  ),
  variable("static field", "Tally.n++;", "class Tally { static n = 0; }", "Tally.n"),
  ...on(record, {
    property: "$.n++;",
    "new property": "$[`new${turn}`] = 1;",
    delete: "delete $[`k${turn}`];",
    "target of a loop": "for ($.n of [turn + 1]);",
    "Object.assign": "Object.assign($, { n: turn + 1, added: 1 });",
    "Reflect.set": 'Reflect.set($, "n", turn + 1);',
    "Reflect.deleteProperty": "Reflect.deleteProperty($, `k${turn}`);",
  }),
  ...on(counter("#n = 0; get n() { return this.#n; } set n(value) { this.#n = value; }"), {
    "private field": "$.n++;",
  }),
  ...on(counter("accessor n = 0;"), { "accessor field": "$.n++;" }),
  ...on(counter("n = 0; add() { super[`n` as never] = (this.n + 1) as never; }", "extends Object"), {
    "assignment through super": "$.add();",
  }),
  ...on(array, {
    element: "$[turn] += 10;",
    push: "$.push(turn);",
    "push by apply": "Array.prototype.push.apply($, [turn]);",
    "push by bind": "$.push.bind($)(turn);",
    "push by a computed key": '$[["push" as const][0]](turn);',
    shift: "$.shift();",
    splice: "$.splice(turn, 2, 20);",
    sort: "$.sort((a, b) => ((a * 7 + turn) % 10) - ((b * 7 + turn) % 10));",
    length: "$.length -= 1;",
  }),
  ...on(map, {
    "Map#set": "$.set(turn, -1).set(turn + 10, 1);",
    "Map#delete": "$.delete(turn);",
    "Map#delete, then reads": "$.delete(turn); $.set(9, $.size + [...$.keys()].length + Number($.has(turn)));",
  }),
  ...on(set, { "Set#add": "$.add(turn + 10);", "Set#clear": "$.clear(); $.add(turn);" }),
  ...on(iterated(map, "state.entries()"), {
    "Map#delete behind a live iterator": "$.delete(turn);",
    "Map#delete ahead of a live iterator": "$.delete(turn + 2);",
    "Map#clear under a live iterator": "$.clear(); $.set(turn, 1);",
  }),
  ...on(iterated(set, "state.values()"), {
    "Set#delete at a live iterator": "$.delete(turn + 1);",
    "Set#delete and add under a live iterator": "$.delete(turn + 2); $.add(turn + 2);",
  }),
  ...on(bytes, { "typed element": "$[turn] += 10;", "typed fill": "$.subarray(turn).fill(turn + 20, 1, 3);" }),
  ...on(bytes, { "DataView over the bytes": "new DataView($.buffer).setUint8(turn, 20);" }),
  ...on(
    {
      type: "WeakMap<object, number>",
      create: "new WeakMap()",
      before: "const key = {};",
      show: "state.get(key) ?? null",
    },
    { "WeakMap#set": "$.set(key, turn);" },
  ),
  ...on({ type: "Date", create: "new Date(0)", show: "state" }, { Date: "$.setUTCFullYear(2000 + turn);" }),
  ...on({ type: "RegExp", create: "/a/g", show: "state.lastIndex" }, { lastIndex: '$.test("aaaaaaaa");' }),
  ...on({ ...array, type: "{ push(item: number): unknown }" }, { "push through an interface": "$.push(turn);" }),
  ...on(
    { ...set, type: "{ delete(key: number): unknown }", show: "[...(state as Set<number>)]" },
    { "delete through an interface": "$.delete(turn);" },
  ),
  ...on(anything(record), { "property of any": "$.n++;" }).map(untyped),
  ...on(anything(map), { "Map#set on any": "$.set(turn, -1);" }).map(untyped),

  irreversible(variable("console.log", 'console.log("printed");', "", "0")),
  irreversible(
    variable("console.log by an alias", 'print("printed");', "const print: (text: string) => void = console.log;", "0"),
  ),
  irreversible(variable("timer", 'setTimeout(console.log, 0, "printed");', "", "0")),
  ...[
    ...on(record, { defineProperty: "Object.defineProperty($, `new${turn}`, { value: 1, enumerable: true });" }),
    ...on({ ...record, show: "Object.isFrozen(state)" }, { freeze: "Object.freeze($);" }),
    ...on(
      { ...record, show: "state.inherited ?? null" },
      { setPrototypeOf: "Object.setPrototypeOf($, { inherited: turn });" },
    ),
    ...on(
      { ...bytes, show: "state.length" },
      { transfer: "if ($.length > 0) structuredClone(0, { transfer: [$.buffer as ArrayBuffer] });" },
    ),
    ...on(bytes, { encodeInto: "new TextEncoder().encodeInto(`${turn}`, $);" }),
    ...on(
      { type: "URLSearchParams", create: "new URLSearchParams()", show: "[...state]" },
      { URLSearchParams: '$.append("turn", "1");' },
    ),
    ...on(
      { type: "InstanceType<typeof TextDecoder>", create: "new TextDecoder()", show: "state.decode()" },
      { "streaming TextDecoder": "$.decode(Uint8Array.of(0xe2), { stream: true });" },
    ),
    ...on(
      { type: "Iterator<number>", create: `new Set(${KEYS}).values()`, show: "state.next()" },
      { "outside iterator of a Set": "$.next();" },
    ),
    ...on(letters("Iterable<string>"), { "outside iterator typed Iterable": "for (const _ of $);" }),
    ...on(letters("{ next(): unknown }"), { "outside iterator typed by its shape": "$.next();" }),
    ...on(letters("any"), { "outside iterator typed any": "Array.from($);" }),
  ].map(irreversible),
];
