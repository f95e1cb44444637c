// How a block comes to run the code that has the effect. A carrier is the function or object that holds that code.
import { irreversible, type Part, untyped } from "./part.js";

export interface Invocation extends Part {
  /** The carrier's declared type, which says nothing of the code inside. */
  readonly type: string;
  /** An expression for a carrier, in which `…` stands for the code. */
  readonly create: string;
  /** Statements, in which `$` stands for the carrier. */
  readonly use: string;
  /** Declarations. Their names end in `§`, since they are made a second time, without the code, for a decoy. */
  readonly setup: string;
}

function ways(type: string, create: string, uses: Record<string, string>, setup = ""): Invocation[] {
  return Object.entries(uses).map(([name, use]) => ({ name, type, create, use, setup }));
}

/** The carrier is an instance of a class with these members. */
function members(type: string, body: string, uses: Record<string, string>, setup = ""): Invocation[] {
  return ways(type, "new Holder§()", uses, `${setup}\nclass Holder§ { ${body} }`);
}

function trap(handler: string, uses: Record<string, string>): Invocation[] {
  return ways("{ n?: number }", `new Proxy<{ n?: number }>({ n: 1 }, { ${handler} })`, uses);
}

function decorated(type: string, decorator: string, member: string, uses: Record<string, string>): Invocation[] {
  return members(type, `@wrapped§ ${member}`, uses, `function wrapped§${decorator}`);
}

const FUNCTION = "() => void";
const METHOD = "{ run(): void }";
const FIELD = "{ n: number }";
const ITERABLE = "Iterable<number>";
const ACCESSORS = "get n() { return 1; } set n(_: number) { … }";
const GETTER = "{ get n() { … return 1; } }";
const GENERATING = "{ *[Symbol.iterator]() { … yield 1; } }";
const ONCE = "(function* () { … yield 1; })()";

export const INVOCATIONS: readonly Invocation[] = [
  ...ways(FUNCTION, "() => { … }", {
    call: "$();",
    "Function#call": "$.call(undefined);",
    "Reflect.apply": "Reflect.apply($, undefined, []);",
    "bound in the block": "$.bind(undefined)();",
    "callback of a built-in": "[1].forEach($);",
    comparator: "[2, 1].sort(() => ($(), 0));",
    "mapper of Array.from": "Array.from([1], $);",
    reviver: 'JSON.parse("1", $);',
    "static block": "void class { static { $(); } };",
    "generator made in the block": "(function* () { yield $(); })().next();",
    finally: "try { try { throw 0; } finally { $(); } } catch {}",
    "default value": "const [made = $()] = [undefined];",
  }),
  ...ways("() => string", '() => { … return ""; }', { replacer: '"a".replace("a", $);' }),
  ...ways("(parts: TemplateStringsArray) => void", "() => { … }", { tag: "$`text`;" }),
  ...ways("new () => object", "class { constructor() { … } }", { constructor: "new ($)();" }),
  ...ways("new () => object", "class { n = (() => { … })(); }", {
    "field initializer": "new (class extends ($) {})();",
  }),
  ...ways(METHOD, "{ run() { … } }", { method: "$.run();", "method by a computed key": '$[["run" as const][0]]();' }),
  ...members(
    "Quiet§",
    "run() { … }",
    { "method of a class with the same shape": "$.run();" },
    "class Quiet§ { run() {} }",
  ),
  ...ways(
    "Base§",
    "new Derived§()",
    { override: "$.start();" },
    "class Base§ { start() { this.run(); } run() {} }\nclass Derived§ extends Base§ { override run() { … } }",
  ),
  ...ways(
    METHOD,
    "new Mixed§()",
    { "method put on a prototype": "$.run();" },
    "class Mixed§ { run() {} }\nObject.assign(Mixed§.prototype, { run() { … } });",
  ),

  ...ways(FIELD, GETTER, {
    getter: "void $.n;",
    "getter by a pattern": "const { n } = $;",
    "getter by a spread": "void { ...$ };",
    "getter by JSON.stringify": "JSON.stringify($);",
    "getter by Reflect.get": 'Reflect.get($, "n");',
    "getter of a prototype": "void (Object.create($) as Carrier).n;",
    "getter by Object.values": "Object.values($);",
  }),
  ...ways(FIELD, 'Object.defineProperty({ n: 1 }, "n", { get() { … return 1; } })', {
    "getter by defineProperty": "void $.n;",
  }),
  ...members(FIELD, ACCESSORS, { setter: "$.n = 2;", "setter by Object.assign": "Object.assign($, { n: 2 });" }),
  ...members(
    FIELD,
    ACCESSORS,
    { "setter behind a generic key": 'put§($, "n", 2);' },
    "function put§<T, K extends keyof T>(to: T, key: K, value: T[K]) { to[key] = value; }",
  ),
  ...members(METHOD, "accessor run = () => { … };", { "function in an accessor field": "$.run();" }),

  ...trap("get() { … return 1; }", { "get trap": "void $.n;" }),
  ...trap("set() { … return true; }", { "set trap": "$.n = 2;" }),
  ...trap("has() { … return true; }", { "has trap": 'void ("n" in $);' }),
  ...trap("deleteProperty() { … return true; }", { "deleteProperty trap": "delete $.n;" }),
  ...trap("ownKeys() { … return []; }", { "ownKeys trap": "for (const _ in $);" }),
  ...ways(FUNCTION, "new Proxy(() => {}, { apply() { … } })", { "apply trap": "$();" }),

  ...ways("object", "{ toJSON() { … return 1; } }", { toJSON: "JSON.stringify($);" }),
  ...ways(
    "object",
    "{ list: [new Leaf§()] }",
    { "nested toJSON": "JSON.stringify($);" },
    "class Leaf§ { toJSON() { … return 1; } }",
  ),
  ...ways("object", "{ valueOf() { … return 1; } }", { valueOf: "void +$;", "valueOf by a built-in": "Number($);" }),
  ...members("object", 'toString() { … return ""; }', { toString: "void `${$}`;", "toString by join": "[$].join();" }),
  ...ways("object", "{ [Symbol.toPrimitive]() { … return 1; } }", { toPrimitive: 'void ("" + $);' }),
  ...ways("{ [Symbol.hasInstance](value: unknown): boolean }", "{ [Symbol.hasInstance]() { … return true; } }", {
    hasInstance: "void ({} instanceof $);",
  }),
  ...ways("object", '{ toString() { … return "n"; } }', {
    "conversion of a key": "void { [$ as unknown as string]: 1 };",
  }),
  ...ways(
    "Map<number, number>",
    "new Table§()",
    { "override of a built-in": "$.get(1);" },
    "class Table§ extends Map<number, number> { override get() { … return 1; } }",
  ),
  ...ways(
    "number[]",
    "new List§()",
    { species: "$.slice();" },
    "class List§ extends Array<number> { static override get [Symbol.species]() { … return Array; } }",
  ),
  ...ways("Disposable", "{ [Symbol.dispose]() { … } }", { using: "{ using _ = $; }" }),

  ...ways(ITERABLE, GENERATING, {
    "iterator by a loop": "for (const _ of $);",
    "iterator by a spread": "void [...$];",
    "iterator by yield*": "(function* () { yield* $; })().next();",
    "iterator by a built-in": "new Set($);",
  }),
  ...ways(
    ITERABLE,
    "{ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), return() { … return { done: true, value: 1 }; } }) }",
    { "return of an iterator": "const [_] = $;" },
  ),
  ...ways("any", GENERATING, { "iterator typed any": "for (const _ of $);" }).map(untyped),
  ...ways("any", "{ run() { … } }", { "method of any": "$.run();" }).map(untyped),
  ...ways("any", GETTER, { "getter of any": "void $.n;" }).map(untyped),
  ...ways(ITERABLE, ONCE, { "outside generator typed Iterable": "void [...$];" }).map(irreversible),
  ...ways("any", ONCE, { "outside generator typed any": "for (const _ of $);" }).map(irreversible),

  ...decorated(
    METHOD,
    "(method: () => void, _: unknown) { return function (this: object) { … method.call(this); }; }",
    "run() {}",
    { "method decorator": "$.run();" },
  ),
  ...decorated(
    FIELD,
    "(get: () => number, _: unknown) { return function (this: object) { … return get.call(this); }; }",
    "get n() { return 1; }",
    { "getter decorator": "void $.n;" },
  ),
  ...decorated(FIELD, "(_target: unknown, _: unknown) { return { set() { … } }; }", "accessor n = 1;", {
    "accessor decorator": "$.n = 2;",
  }),
  ...decorated(METHOD, "(_value: undefined, _: unknown) { return () => () => { … }; }", "run = () => {};", {
    "field decorator": "$.run();",
  }),
  ...ways(
    METHOD,
    "new Service§()",
    { "class decorator": "$.run();" },
    `function replaced§(base: new () => ${METHOD}, _: unknown) { return class extends base { override run() { … } }; }\n@replaced§ class Service§ { run() {} }`,
  ),
];
