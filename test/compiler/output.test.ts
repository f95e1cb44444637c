// What the output looks like. What it does is the business of erasure.test.ts.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { compileText } from "../support/compiling.js";

const HEAD = `import { atomic, Shared } from "tstm";
class Cell extends Shared {
  n = 0;
  m = 0;
}
const cell = new Cell();
`;

test("a file that needs no change comes out as it is", () => {
  const source = `import { stats } from "tstm";\r\nlet n = 0 ;\r\nconst atomic = (f: () => void) => f()\r\natomic(() => { n++; stats() })  `;
  expect(compileText(source)).toEqual({ code: source, diagnostics: [], report: { regions: [], merges: [] } });
});

test("every comment is kept", () => {
  const source = `#!/usr/bin/env node
// c1
import { atomic /* c2 */, Shared } from "tstm"; // c3
/** c4 */
class Cell /* c5 */ extends Shared { // c6
  /** c7 */
  n /* c8 */ = /* c9 */ 0; // c10
  constructor(/* c11 */ public /* c12 */ m: number) { super(); /* c13 */ }
  // c14
}
const cell = new Cell(1);
atomic(/* c15 */ () => { // c16
  // c17
  if (cell /* c18 */ .n /* c19 */ > // c20 */ still a comment
    0) cell.n /* c21 */ += 1; // c22
  // c23
} /* c24 */); // c25
export const value = atomic(() => {
  // c26
  return ( // c27
    cell.m > 0 /* c28 */ || cell.n > 0
  ); // c29
});
`;
  const { code } = compileText(source);
  expect(code.match(/\bc\d+\b/g)!.sort()).toEqual(source.match(/\bc\d+\b/g)!.sort());
  expect(code.startsWith("#!/usr/bin/env node\n// c1\n")).toBe(true);
  expect(compileText(code).diagnostics).toEqual([]);
});

test("generated lines follow the file's line ends and indentation", () => {
  const { code } = compileText(
    `${HEAD}atomic(() => {\n  cell.n++;\n});\n`.replaceAll("\n", "\r\n").replaceAll("  ", "\t"),
  );
  expect(code).toContain("\r\n\ttry {\r\n\t\tTM_INC(");
  expect(code).not.toMatch(/[^\r]\n|^ /m);
});

test("the source map leads from barriers and from moved code to the original", () => {
  const source = `${HEAD}atomic(() => {\n  if (cell.n > 0) throw new RangeError();\n});\n`;
  const { code, map } = compileText(source);
  const originOf = (text: string) => {
    const lines = code.split("\n");
    const line = lines.findLastIndex((each) => each.includes(text));
    const origin = originalPositionFor(new TraceMap(map!), { line: line + 1, column: lines[line].indexOf(text) });
    return source.split("\n")[origin.line! - 1].slice(origin.column!);
  };
  expect(originOf("TM_GT(")).toMatch(/^cell\.n > 0/);
  expect(originOf("RangeError")).toMatch(/^RangeError/);
  expect(originOf("TM_BEGIN(")).toMatch(/^atomic/);
});

test("names and text from the source stay text", () => {
  const { code, diagnostics } = compileText(`import { Shared } from "tstm";
    export class Odd extends Shared { 'a"b\\n</script>' = 1; }`);
  expect(diagnostics).toEqual([]);
  expect(code).toContain(String.raw`["a\"b\n\u003c/script>"]`);
});

test("the report says what was lifted, and why not", () => {
  const { report } = compileText(`${HEAD}const bump = () => cell.m++;
    atomic(() => { if (cell.n > 0) cell.n--; if (cell.n > bump()) cell.n += bump(); }, { name: "busy" });
    export const read = () => atomic(() => cell.n);`);
  const rows = report.regions.map(({ name, mode, accesses }) => [
    name,
    mode,
    accesses.map((each) => each.reason ?? each.primitive),
  ]);
  expect(rows).toEqual([
    ["bump", undefined, ["its value is used"]],
    ["busy", "normal", ["TM_GT", "TM_INC_MINUS", ...Array(2).fill("the right side may write to shared memory")]],
    ["main.ts:9 in read", "readOnly", ["TM_READ"]],
  ]);
});

test("--no-semantic leaves only reads and writes", () => {
  const source = `${HEAD}atomic(() => { if (cell.n > 0 || cell.m & 1) cell.n++; });`;
  const semantic = /TM_(GT|AND|INC|FACT)/g;
  expect(new Set(compileText(source).code.match(semantic)).size).toBe(4);
  expect(compileText(source, { semantic: false }).code).not.toMatch(semantic);
});

test.each([
  ["if (cell.n > 0 && cell.m > 0) cell.n--;", 1],
  ["while (cell.n > 0 || cell.m > 0) cell.n = cell.m = 0;", 1],
  ["while (cell.n > 0 && cell.m > 0 && cell.m < 9) cell.n--;", 0],
  ["for (; (cell.n > 0 && cell.m > 0); ) cell.n--;", 0],
  ["do cell.n--; while (cell.n > 0 && (cell.m > 0 || cell.n > 5));", 1],
  ["for (let on = cell.n > 0 && cell.m > 0; on; on = false) cell.n--;", 1],
])("%s has %i whole conditions", (statement, facts) => {
  expect(compileText(`${HEAD}atomic(() => { ${statement} });`).code.match(/TM_FACT\(/g) ?? []).toHaveLength(facts);
});
