import { beforeAll, expect, test } from "vitest";
import { compileText } from "../support/compiling.js";

const PRELUDE = `import { afterCommit, atomic, Shared, stats } from "tstm";
class Cell extends Shared { n = 0; }
const cell = new Cell(), list = [1, 2], set = new Set(list), iterator = set.values();
const bump = (): number => atomic(() => ++cell.n);
const bumpAll = (): void => { for (const _ of list) bump(); };
const take = (source: Iterator<number>): unknown => source.next();
const depthOf = (n: number): number => (n > 0 ? depthOf(n - 1) + 1 : 0);
const bumpLater = async (): Promise<number> => bump();
declare function mystery(): void;
/** @transactionSafe */ declare function trusted(): void;
declare const resource: never;
const raw = new Int32Array(new SharedArrayBuffer(4));
`;
const FIRST_LINE = PRELUDE.split("\n").length;
const LOOP = "for (let i = 0; i < 9; i++)";

/** Each line's first loop or sequence, and why it is not merged. */
const CASES: [source: string, reason: RegExp | undefined][] = [
  [`${LOOP} bump();`, undefined],
  [`for (const _ of list) if (cell.n > 0) bump();`, undefined],
  [`bump(); list.push(1); bump();`, undefined],
  [`/* @noCoalesce */ ${LOOP} bump();`, /^it is marked @noCoalesce$/],
  [`/* @noCoalesce */ named: ${LOOP} bump();`, /^it is marked @noCoalesce$/],
  [`${LOOP} { /* @noCoalesce */ bump(); }`, /^a statement marked @noCoalesce .* must see each commit$/],
  [`${LOOP} { bump(); Object.freeze(list); }`, /^Object.freeze\(\) \(main.ts:\d+\) cannot be undone$/],
  [`${LOOP} { bump(); await 0; }`, /^await .* cannot be undone$/],
  [`${LOOP} { bump(); mystery(); }`, /^the effects of mystery\(\) .* are unknown$/],
  [`${LOOP} { bump(); trusted(); }`, /^trusted\(\) .* may not be safe to repeat$/],
  [`${LOOP} { bump(); iterator.next(); }`, /^the iterator iterator .* cannot be rewound$/],
  [`${LOOP} { bump(); take(iterator); }`, /^the effects of the iterator source .*through take\(\)\) are unknown$/],
  [`${LOOP} { bump(); take(set.values()); }`, undefined],
  [`${LOOP} { bump(); list.sort(); }`, /^the code between its blocks is not short: it has list.sort\(\)/],
  [`${LOOP} { bump(); void [...list]; }`, /^the code between its blocks is not short: it has \.\.\.list/],
  [`${LOOP} { bump(); void (3n ** BigInt.asUintN(24, -1n)); }`, /^the code between its blocks is not short: it has 3n/],
  [`${LOOP} { bump(); void \`\${list}\`; }`, /^the code between its blocks is not short: it has the text of list/],
  [`${LOOP} { bump(); void String(i); }`, undefined],
  [`${LOOP} { bump(); depthOf(i); }`, /^the code between its blocks is not short: it has the recursive call depthOf/],
  [`${LOOP} { bump(); while (list[0] < i) list[0]++; }`, /^the code between its blocks is not short: it has a loop/],
  [`${LOOP} { bump(); for (let at = 0; at < 2; at++) list[at] = Math.abs(i); }`, undefined],
  [`${LOOP} { bump(); afterCommit(() => {}); }`, /^afterCommit\(\) .* must see each commit$/],
  [`${LOOP} bumpLater();`, /makes a promise$/],
  [`${LOOP} list.push(bump() + raw[0]);`, /^the SharedArrayBuffer under raw .* must see each commit$/],
  [`${LOOP} { bump(); stats(); }`, /^stats\(\) .* must see each commit$/],
  [`${LOOP} atomic(() => cell.n++, { mode: "irrevocable" });`, /^an irrevocable block .* must see each commit$/],
  [`${LOOP} atomic(() => cell.n++, { outermost: true });`, /^atomic\(\) .* must see each commit$/],
  [`function* turns() { ${LOOP} yield bump(); }`, /^it yields$/],
  [`${LOOP} { var last = bump(); }`, /^it declares a variable with var$/],
  [`for (const _ in list) bump();`, /^the keys of for...in cannot be rewound$/],
  [`for (using _ of [resource]) bump();`, /^it declares a resource with using$/],
  [`for (let i = 0, get = () => i; i < 9; i++) bump();`, /^its initializer makes a function/],
  [`for await (const _ of list) bump();`, /^it awaits$/],
  [`let item; for (item of list) bump();`, /^its variable is declared outside it$/],
  [`for (const _ of set) bump();`, /^an iterator over Set<number> cannot be rewound$/],
  [`${LOOP} bumpAll();`, /^its blocks are in a loop \(main.ts:5, through bumpAll\(\)\)$/],
  [`${LOOP} { bump(); for (const at of list) list[at]++; }`, /^the code between its blocks is not short/],
  [`${LOOP} for (const _ of list) bump();`, /^its blocks are in a loop inside it$/],
  [`atomic(() => { ${LOOP} bump(); });`, /^it is inside a block$/],
  [`${LOOP} list.push(i);`, /^it reaches no block$/],
];

const mergesOf = (lines: string[], flags = {}) =>
  compileText(
    PRELUDE + lines.map((line, index) => `async function case${index}() { ${line} }`).join("\n"),
    flags,
  ).report.merges.filter(({ line }) => line >= FIRST_LINE);

let merges: ReturnType<typeof mergesOf>;
beforeAll(() => void (merges = mergesOf(CASES.map(([source]) => source))));

test.each(CASES.map(([source, reason], index) => ({ source, reason, index })))("$source", ({ reason, index }) => {
  expect(merges.find(({ line }) => line === FIRST_LINE + index)).toMatchObject(
    reason ? { merged: false, reason: expect.stringMatching(reason) } : { merged: true, blocks: ["main.ts:4"] },
  );
});

test("--coalesce off", () => {
  expect(mergesOf([`${LOOP} bump();`], { coalesce: "off" })).toMatchObject([{ reason: "--coalesce off" }]);
});

test("an array that may have an iterator of its own is not indexed", () => {
  const subclass = "class Odd extends Array<number> { [Symbol.iterator]() { return list.values(); } }";
  expect(mergesOf([`${subclass} const items: number[] = new Odd(); for (const _ of items) bump();`])).toMatchObject([
    { reason: "its array may be of class Odd, which has an iterator of its own" },
  ]);
});
