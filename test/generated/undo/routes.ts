// How a value travels from where it is made to where it is used. Most routes also hold a harmless decoy, so that an
// analysis which loses the value still finds something, and has no reason to warn.
import { type Part, untyped } from "./part.js";

/** In both texts, `VALUE` and `DECOY` are values of the type `TYPE`, and each name ends in `§`. */
export interface Route extends Part {
  readonly setup: string;
  /** Gives the value, and changes nothing that outlasts it. */
  readonly arrival: string;
}

const route = (name: string, setup: string, arrival: string): Route => ({ name, setup, arrival });

const BOX = "const box§: { item: TYPE } = { item: DECOY };";
const LIST = "const list§: TYPE[] = [DECOY];";
const HELD = "let held§: TYPE = DECOY;";

/** The value replaces the decoy in a property. */
const boxed = (name: string, setup: string): Route => route(name, `${BOX}\n${setup}`, "box§.item");
/** The value becomes the first element. */
const listed = (name: string, setup: string): Route => route(name, `${LIST}\n${setup}`, "list§[0]");
/** The value replaces the decoy in a variable. */
const held = (name: string, setup: string): Route => route(name, `${HELD}\n${setup}`, "held§");

export const ROUTES: readonly Route[] = [
  route("direct", "", "VALUE"),
  held("assignment", "held§ = VALUE;"),
  held("pattern", "({ inner: [held§] } = { inner: [VALUE] });"),
  held("parameter", "function keep§(item: TYPE) { held§ = item; }\nkeep§(VALUE);"),
  held("rest parameter", "function keep§(...items: TYPE[]) { held§ = items[1]; }\nkeep§(...[DECOY, VALUE]);"),
  held("parameter by apply", "function keep§(item: TYPE) { held§ = item; }\nkeep§.apply(undefined, [VALUE]);"),
  held("callback of a built-in", "new Set([VALUE]).forEach((item) => { held§ = item; });"),
  held("setter", "const sink§ = { set item(item: TYPE) { held§ = item; } };\nObject.assign(sink§, { item: VALUE });"),
  held(
    "Proxy trap",
    "new Proxy({ item: DECOY }, { set(_to, _key, item) { held§ = item; return true; } }).item = VALUE;",
  ),
  held("template", "function keep§(_: TemplateStringsArray, item: TYPE) { held§ = item; }\nkeep§`${VALUE}`;"),
  held("exception", "try { throw { item: VALUE }; } catch (error) { held§ = (error as { item: TYPE }).item; }"),
  held("generator", "function* give§() { yield VALUE; }\nfor (const item of give§()) held§ = item;"),
  held(
    "argument of next",
    "function* take§(): Generator<void, void, TYPE> { held§ = yield; }\nconst taker§ = take§();\ntaker§.next();\ntaker§.next(VALUE);",
  ),
  held("await", "async function load§() { return { item: VALUE }; }\nheld§ = (await load§()).item;"),
  held("promise", "await new Promise<[TYPE]>((resolve) => resolve([VALUE])).then(([item]) => { held§ = item; });"),
  held("Promise.all", "[[held§]] = await Promise.all([Promise.resolve([VALUE])]);"),
  held(
    "EventEmitter",
    'const events§ = new (await import("node:events")).EventEmitter();\nevents§.on("item", (item: TYPE) => { held§ = item; });\nevents§.emit("item", VALUE);',
  ),
  held(
    "JSX prop",
    "function Tool§({ item }: { item: TYPE }) { held§ = item; return null; }\nvoid <Tool§ item={VALUE} />;",
  ),

  boxed("property", "box§.item = VALUE;"),
  boxed("alias of another type", "const alias§: { item: unknown } = box§;\nalias§.item = VALUE;"),
  boxed(
    "generic key",
    'function put§<T, K extends keyof T>(to: T, key: K, item: T[K]) { to[key] = item; }\nput§(box§, "item", VALUE);',
  ),
  boxed("Object.assign", "Object.assign(box§, { item: VALUE });"),
  boxed("Reflect.set", 'Reflect.set(box§, "item", VALUE);'),
  boxed("defineProperty", 'Object.defineProperty(box§, "item", { value: VALUE });'),
  boxed(
    "copying loop",
    "for (const [key, item] of Object.entries({ item: VALUE })) (box§ as Record<string, TYPE>)[key] = item;",
  ),
  route(
    "spread",
    `${BOX}\nconst options§: { item?: TYPE } = { item: VALUE };\nconst merged§ = { ...box§, ...options§ };`,
    "merged§.item",
  ),
  route("rest of a pattern", "const { first§, ...rest§ } = { first§: DECOY, item: VALUE };", "rest§.item"),
  route("Object.fromEntries", 'const table§ = Object.fromEntries([["other", DECOY], ["item", VALUE]]);', "table§.item"),
  route("prototype", "const child§: { item: TYPE } = Object.create({ item: VALUE });", "child§.item"),

  listed("unshift", "list§.unshift(VALUE);"),
  listed("splice", "list§.splice(0, 1, ...[VALUE]);"),
  listed("fill", "list§.fill(VALUE);"),
  route("array methods", LIST, "list§.concat([VALUE]).map((item) => [item]).reverse()[0][0]"),
  route("Map", 'const table§ = new Map([["item", DECOY]]);\ntable§.set("item", VALUE);', 'table§.get("item")!'),
  route("key of a Map", "const table§ = new Map([[DECOY, 0]]).set(VALUE, 1);", "[...table§.keys()][1]"),
  route(
    "WeakMap",
    "const key§ = {};\nconst table§ = new WeakMap([[key§, DECOY]]).set(key§, VALUE);",
    "table§.get(key§)!",
  ),

  route("return", "function choose§(isReal: boolean): TYPE { return isReal ? VALUE : DECOY; }", "choose§(true)"),
  route(
    "closure",
    "const capture§ = (item: TYPE) => () => item;\ncapture§(DECOY);\nconst get§ = capture§(VALUE);",
    "get§()",
  ),
  route(
    "default of a parameter",
    "function choose§(item: TYPE = VALUE) { return item; }\nchoose§(DECOY);",
    "choose§()",
  ),
  route(
    "generic function",
    "function last§<T>(...items: T[]): T { return items[items.length - 1]; }",
    "last§(DECOY, VALUE)",
  ),
  route(
    "bind",
    "function pass§(item: TYPE) { return item; }\npass§(DECOY);\nconst get§ = pass§.bind(undefined, VALUE);",
    "get§()",
  ),
  route(
    "bound this",
    `${BOX}\nfunction own§(this: { item: TYPE }) { return this.item; }\nown§.call(box§);\nconst get§ = own§.bind({ item: VALUE });`,
    "get§()",
  ),

  route(
    "class field",
    "class Owner§ { item: TYPE = DECOY; }\nclass Heir§ extends Owner§ { override item = VALUE; }\nconst owner§: Owner§ = new Heir§();",
    "owner§.item",
  ),
  route(
    "parameter property",
    "class Owner§<T> { constructor(readonly item: T) {} }\nnew Owner§(DECOY);\nconst owner§ = new Owner§(VALUE);",
    "owner§.item",
  ),
  route(
    "options of a constructor",
    "class Owner§ { item: TYPE = DECOY; constructor(options: Partial<Owner§>) { Object.assign(this, options); } }\nconst owner§ = new Owner§({ item: VALUE });",
    "owner§.item",
  ),
  route(
    "private field",
    "class Owner§ { static #item: TYPE = DECOY; static put(item: TYPE) { this.#item = item; } static get item() { return this.#item; } }\nOwner§.put(VALUE);",
    "Owner§.item",
  ),
  route(
    "accessor field",
    "class Owner§ { accessor item: TYPE = DECOY; }\nconst owner§ = new Owner§();\nowner§.item = VALUE;",
    "owner§.item",
  ),
  route(
    "class with the same shape",
    "class Maker§ { get(): TYPE { return DECOY; } }\nclass Cache§ { get(): TYPE { return VALUE; } }\nconst from§ = (maker: Maker§) => maker.get();",
    "from§(new Cache§())",
  ),
  route(
    "global",
    "(globalThis as { item§?: TYPE }).item§ = VALUE;",
    "((globalThis as { item§?: TYPE }).item§ ?? DECOY)",
  ),
  route("unknown", "const opaque§: unknown = { item: VALUE };", "((opaque§ as { item?: TYPE }).item ?? DECOY)"),

  // A program is one file, so it imports itself.
  route(
    "live binding",
    'import { held§ as imported§ } from "./main.js";\nexport let held§: TYPE = DECOY;\nheld§ = VALUE;',
    "imported§",
  ),
  route(
    "module namespace",
    'import * as module§ from "./main.js";\nexport const item§ = VALUE, other§ = DECOY;\nconst name§: "item§" | "other§" = "item§";',
    "module§[name§]",
  ),
  route("namespace", "namespace Space§ { export let item: TYPE = DECOY; }\nSpace§.item = VALUE;", "Space§.item"),

  // These pass through something new, which must not make the value count as new.
  route("new object", "", "({ ...{ item: DECOY }, ...{ item: VALUE } }).item"),
  route("new array", "", "Array.from([DECOY, VALUE]).slice(1).pop()!"),
  route("new Map", "", "new Map([[0, DECOY], [0, VALUE]]).get(0)!"),
  route(
    "new instance",
    "class Owner§ { item = DECOY; with(item: TYPE) { this.item = item; return this; } }",
    "new Owner§().with(VALUE).item",
  ),
  route(
    "new object that a helper fills",
    "function fill§(box: { item: TYPE }) { box.item = VALUE; }\nfunction make§() { const box = { item: DECOY }; fill§(box); return box; }",
    "make§().item",
  ),
  route("result of a constructor", "class Lookup§ { constructor() { return VALUE; } }", "(new Lookup§() as TYPE)"),
  route("result of Object.assign", "", "Object.assign(VALUE, {})"),
  route("result of reduce", "", "[VALUE].reduce((_: TYPE, item) => item, DECOY)"),

  untyped(boxed("written through any", "(box§ as any).item = VALUE;")),
  untyped(route("read through any", `${BOX}\nbox§.item = VALUE;\nconst loose§: any = box§;`, "(loose§.item as TYPE)")),
];
