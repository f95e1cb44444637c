import { expect, test } from "vitest";
import { tsconfig } from "../hosts/support/sandbox.js";
import { typeCheck } from "../support/compiling.js";
import { editorSession, HEAD, MODEL } from "./support/session.js";

const MOVE = "Move into afterCommit";
const IRREVOCABLE = "Make the block irrevocable";

const HELPERS = `import type { Account } from "./model.js";
export function say(text: string): void {
  console.log(text);
}
export function withdraw(account: Account): void {
  account.balance -= 1;
  console.log("left", account.balance);
}
`;
const FOREIGN = `export declare function send(message: { kind: "paid" | "lost"; n: number }): void;
export declare function pair(first: number, second: string): void;
export declare function check(value: unknown): asserts value;
export declare const page: { log?: (n: number) => void; set title(text: string) };
`;

const editor = editorSession({
  ...tsconfig(),
  "model.ts": MODEL,
  "helpers.ts": HELPERS,
  "foreign.d.ts": FOREIGN,
  "stm.ts": `export { atomic, afterCommit as later } from "tstm";`,
});
editor.project.install("@types");
const fixed: Record<string, string> = {};

async function titles(text: string): Promise<string[]> {
  editor.set("case.ts", text);
  return (await editor.fixes("case.ts")).map(({ title }) => title);
}

/** Applies the fix, which must leave nothing to report. */
async function fix(title: string, text: string): Promise<string> {
  editor.set("case.ts", text);
  const action = (await editor.fixes("case.ts")).find((offered) => offered.title === title);
  expect(action?.diagnostics).toMatchObject({ 0: { source: "tstm" } });
  editor.apply(action!.edit!);
  expect(await editor.diagnostics("case.ts")).toEqual([]);
  return (fixed[`fixed${Object.keys(fixed).length}.ts`] = editor.text("case.ts"));
}

const inBlock = (body: string, options = ""): string => `${HEAD}import { check, page, pair, send } from "./foreign.js";
import { say } from "./helpers.js";
import { retry } from "tstm";
const shared = { name: "s" };
export function run(a: Account, limit: number, list: [number, string], own: { out?: Console }) {
  let n = 0;
  atomic(() => {
    n++;
    ${body}
  }${options});
}
`;

test.for([
  [`console.log("at", limit, \`\${limit}\`);`, `afterCommit(() => console.log("at", limit, \`\${limit}\`));`],
  [
    `console.log(a.balance, n);`,
    `const balance = a.balance;\n    const nNow = n;\n    afterCommit(() => console.log(balance, nNow));`,
  ],
  [
    `if (limit) console.log(a.flags);`,
    `if (limit) {\n      const flags = a.flags;\n      afterCommit(() => console.log(flags));\n    }`,
  ],
  [
    `limit && console.log(a.flags);`,
    `if (limit) {\n      const flags = a.flags;\n      afterCommit(() => console.log(flags));\n    }`,
  ],
  [
    `[a].forEach((b) => console.log(b.flags));`,
    `[a].forEach((b) => {\n      const flags = b.flags;\n      afterCommit(() => console.log(flags));\n    });`,
  ],
  [`for (let i = 0; i < 2; i++) console.log(i);`, `for (let i = 0; i < 2; i++) afterCommit(() => console.log(i));`],
  [`send({ kind: "paid", n });`, `const nNow = n;\n    afterCommit(() => send({ kind: "paid", n: nNow }));`],
  [`pair(...list);`, `const listNow = [...list] as const;\n    afterCommit(() => pair(...listNow));`],
  [`if (own.out) { own.out.log(1); }`, `if (own.out) { const out = own.out; afterCommit(() => out.log(1)); }`],
  [
    `process.stdout.write(\`\${a.flags}\`);`,
    `const text = \`\${a.flags}\`;\n    afterCommit(() => process.stdout.write(text));`,
  ],
  [`page.title = "n" + n;`, `const value = "n" + n;\n    afterCommit(() => page.title = value);`],
  [
    `void fetch(String(n)).then(() => say("done"));`,
    `const value = String(n);\n    void afterCommit(() => fetch(value).then(() => say("done")));`,
  ],
  [`say(shared.name);`, `const name = shared.name;\n    afterCommit(() => say(name));`],
])("afterCommit takes %s", async ([before, after]) => {
  expect(await fix(MOVE, inBlock(before))).toBe(inBlock(after).replace("{ atomic }", "{ afterCommit, atomic }"));
});

test.for([
  `const timer = setTimeout(() => {}); void timer;`,
  `list.push(Number(setTimeout(() => {})));`,
  `try { console.log(1); } catch { n = 2; }`,
  `console.error("bad"); throw new Error();`,
  `check(own.out);`,
  `page.log?.(a.flags);`,
  `list.forEach(console.log);`,
])("afterCommit is not offered for %s", async (body) => {
  expect(await titles(inBlock(body))).toEqual([IRREVOCABLE]);
});

test.for([
  [
    `import * as stm from "tstm";\nstm.atomic(() => { LOG; });`,
    `import * as stm from "tstm";\nstm.atomic(() => { stm.afterCommit(() => LOG); });`,
  ],
  [
    `import { atomic, later } from "./stm.js";\natomic(() => LOG);`,
    `import { atomic, later } from "./stm.js";\natomic(() => later(() => LOG));`,
  ],
  [
    `import { atomic } from './stm.js'; // ours\r\natomic(() => LOG);`,
    `import { atomic } from './stm.js'; // ours\r\nimport { afterCommit } from 'tstm';\r\natomic(() => afterCommit(() => LOG));`,
  ],
  [
    `import {\n  atomic,\n} from "tstm";\natomic(() => LOG);`,
    `import {\n  afterCommit,\n  atomic,\n} from "tstm";\natomic(() => afterCommit(() => LOG));`,
  ],
  [
    `import { afterCommit, atomic } from "tstm";\nexport const f = (afterCommit: 1) => atomic(() => LOG);`,
    `import { afterCommit as afterCommit1, afterCommit, atomic } from "tstm";\nexport const f = (afterCommit: 1) => atomic(() => afterCommit1(() => LOG));`,
  ],
])("afterCommit is found or imported in %j", async (texts) => {
  const [before, after] = texts.map((text) => text.replace("LOG", "console.log(1)"));
  expect(await fix(MOVE, before)).toBe(after);
});

test.for([
  ["", `, { mode: "irrevocable" }`],
  [`, {}`, `, { mode: "irrevocable" }`],
  [`, { name: "x", }`, `, { name: "x", mode: "irrevocable", }`],
  [`, { mode: "elastic", name: "x" }`, `, { mode: "irrevocable", name: "x" }`],
  [`, { mode: "normal", ...shared }`, `, { ...shared, mode: "irrevocable" }`],
  [`, shared`, `, { ...shared, mode: "irrevocable" }`],
])("the options %j become irrevocable", async ([before, after]) => {
  const body = "console.log(1); console.log(2);";
  expect(await fix(IRREVOCABLE, inBlock(body, before))).toBe(inBlock(body, after));
});

test.for(["if (a.balance < limit) retry();", "a.inbox.take();"])(
  "a block that waits in %s stays revocable",
  async (wait) => {
    expect(await titles(inBlock(`${wait} console.log(1);`))).toEqual([MOVE]);
  },
);

test("a call that also changes shared memory stays in the block, and its effect moves, in its own file", async () => {
  const caller = `${HEAD}import { withdraw } from "./helpers.js";\natomic(() => withdraw(new Account()));\n`;
  const title = "Move console.log() at helpers.ts:7 into afterCommit";
  editor.set("helpers.ts");
  expect(await titles(caller)).toEqual([title, IRREVOCABLE]);
  editor.apply((await editor.fixes("case.ts"))[0].edit!);
  await editor.diagnostics("case.ts", (found) => found.length === 0);
  expect(editor.text("helpers.ts")).toContain(`import { afterCommit } from "tstm";`);
  expect(editor.text("helpers.ts")).toContain(
    `balance = account.balance;\n  afterCommit(() => console.log("left", balance));`,
  );
});

test("the fixed program prints the values of the moment, once, and nothing for an undone block", async () => {
  const program = `${HEAD}const account = new Account();
function spend(amount: number) {
  atomic(() => {
    account.balance -= amount;
    console.log("spent", amount, "of", account.balance + amount);
    amount = account.balance = account.balance - 1;
    if (account.balance < 0) throw new RangeError("overdrawn");
  });
}
spend(30);
try { spend(500); } catch { console.log("refused"); }
`;
  editor.project.write({ "program.ts": await fix(MOVE, program) });
  expect(await editor.project.tstm("run", "program.ts")).toMatchObject({
    code: 0,
    stdout: "spent 30 of 100\nrefused\n",
  });
});

test("all that was fixed above type-checks", async () => {
  editor.project.write(fixed);
  expect(Object.keys(fixed)).not.toEqual([]);
  await typeCheck(editor.project.folder, Object.keys(fixed));
});
