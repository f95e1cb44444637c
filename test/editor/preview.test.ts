import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LSPErrorCodes } from "vscode-languageserver-protocol";
import { repository, tsconfig } from "../hosts/support/sandbox.js";
import { rangeOf, textIn } from "./support/editor.js";
import { editorSession, HEAD, MODEL } from "./support/session.js";

const MAIN = `${HEAD}import { charge } from "./fees.js";
export function transfer(from: Account, to: Account, amount: number) {
  atomic(() => {
    if (from.balance >= amount) {
      charge(from);
      to.balance += amount;
    }
  });
}
`;
const FEES = `import type { Account } from "./model.js";
export function peek(account: Account) { return account.flags; }
export function charge(account: Account) { account.balance = 1; }
`;

const editor = editorSession({ ...tsconfig(), "model.ts": MODEL, "fees.ts": FEES, "main.ts": MAIN });

test("the compiled text is the command's, and follows unsaved edits", async () => {
  editor.set("main.ts");
  const { stdout } = await editor.project.tstm("transform", "main.ts");
  const answer = await editor.request("tstm/compiled", "main.ts");
  expect(answer).toEqual({ version: expect.any(Number), code: stdout, isDraft: false, hasSyntaxErrors: false });
  editor.replace("main.ts", ">=", "<");
  const next = await editor.request("tstm/compiled", "main.ts");
  expect(next.version).toBe(answer.version + 1);
  expect(next.code).toMatch(/if \(TM_LT\(/);
});

test("a file's text depends on the blocks of other files, which a draft remembers and the exact text checks", async () => {
  editor.set("main.ts");
  editor.set("fees.ts");
  expect((await editor.compiled("fees.ts")).match(/TM_(WRITE|READ)\w*\(/g)).toEqual(["TM_WRITE("]);

  editor.replace("fees.ts", "export function peek", "const first = () => 0;\nexport function peek");
  editor.replace("fees.ts", "= 1;", "= peek(account);");
  const draft = await editor.compiled("fees.ts", { draft: true });
  expect(draft).toMatch(/TM_WRITE\(.*peek\(account\)/);
  expect((await editor.compiled("fees.ts")).match(/TM_(WRITE|READ)\w*\(/g)).toEqual(["TM_READ_NUMBER(", "TM_WRITE("]);

  editor.replace("main.ts", "charge(from);", "");
  expect(await editor.compiled("fees.ts")).toBe(editor.text("fees.ts"));
});

test("a draft takes the code of unedited functions from the last exact text, and equals the next", async () => {
  const examples = join(repository, "examples");
  const names = readdirSync(examples).filter((name) => name.endsWith(".ts"));
  expect(names).toContain("bank.ts");
  for (const name of names) {
    editor.set("example.ts", readFileSync(join(examples, name), "utf8"));
    await editor.compiled("example.ts");
    // Moves all that follows, and changes the first function with a block.
    editor.replace("example.ts", "import", "/* größer */ import");
    editor.replace("example.ts", "atomic(", "atomic( ");
    const draft = await editor.request("tstm/compiled", "example.ts", { draft: true });
    expect(draft.code, name).toBe(await editor.compiled("example.ts"));
  }
});

test("a request that an edit overtakes never gets the new text for the old", async () => {
  editor.set("main.ts");
  const overtaken = editor.compiled("main.ts").catch(({ code }) => code);
  editor.replace("main.ts", ">=", "<");
  expect([LSPErrorCodes.ContentModified, true]).toContain(
    await overtaken.then((code) => code.includes?.("TM_GTE(") ?? code),
  );
  expect(await editor.compiled("main.ts")).toContain("TM_LT(");
});

test("each pass adds its part", async () => {
  editor.set("main.ts");
  const passes = await editor.request("tstm/passes", "main.ts");
  const changing = passes.filter(({ changes }) => changes).map(({ name }) => name);
  expect(changing).toEqual(["blocks", "imports", "comparisons", "writes"]);
  expect(await editor.compiled("main.ts", { pass: "classes" })).toBe(MAIN);
  expect(await editor.compiled("main.ts", { pass: "blocks" })).toMatch(/TM_BEGIN\(\).*from\.balance >= amount/s);
  expect(await editor.compiled("main.ts", { pass: "comparisons" })).toMatch(/TM_GTE\(.*to\.balance \+= amount/s);
  expect(await editor.compiled("main.ts", { pass: passes.at(-1)!.name })).toBe(await editor.compiled("main.ts"));
  await expect(editor.compiled("main.ts", { pass: "lift" })).rejects.toThrow('There is no pass "lift". The passes are');
});

test.for([undefined, "classes", "comparisons"])("positions lead there and back, up to the pass %s", async (pass) => {
  editor.set("main.ts");
  const code = await editor.compiled("main.ts", { pass });
  const position = rangeOf(MAIN, "arge(from)").start;
  const place = await editor.request("tstm/compiledPosition", "main.ts", { position, pass });
  expect(place.position).toEqual(rangeOf(code, "arge(from)").start);
  expect(await editor.request("tstm/sourcePosition", "main.ts", { position: place.position, pass })).toEqual(position);
  expect(place.ranges.map((range) => textIn(code, range).trim())).toEqual(["charge(from);"]);
});

test("generated code leads to what it stands for", async () => {
  editor.set("main.ts");
  const code = await editor.compiled("main.ts");
  const sourceOf = (part: string) =>
    editor.request("tstm/sourcePosition", "main.ts", { position: rangeOf(code, part).end });
  expect(await sourceOf("if (TM_G")).toEqual(rangeOf(MAIN, "from.balance >=").start);
  expect(await sourceOf("TM_ABORT(")).toEqual(rangeOf(MAIN, "atomic(").start);
  const { ranges } = await editor.request("tstm/compiledPosition", "main.ts", {
    position: rangeOf(MAIN, "atomic(").end,
  });
  expect(ranges.map((range) => textIn(code, range)).join()).toMatch(/TM_BEGIN.*TM_END.*TM_ABORT/s);
  const beyond = await editor.request("tstm/compiledPosition", "main.ts", { position: { line: 999, character: 9 } });
  expect(beyond.ranges).toEqual([]);
});

test("with a line half typed, the rest of the file keeps its diagnostics, lenses, hovers and code", async () => {
  editor.set("main.ts", MAIN.replace("charge(from);", "console.log(1); from.;"));
  const codes = (await editor.diagnostics("main.ts")).map(({ code }) => code);
  expect(codes).toEqual(["TSTM1001", "TSTM3001"]);
  expect(await editor.lenses("main.ts")).toEqual([expect.stringContaining("TM_GTE, TM_INC")]);
  expect(await editor.hover("main.ts", "to.balance")).toContain("TM_INC");
  expect(await editor.request("tstm/compiled", "main.ts")).toMatchObject({
    code: expect.stringContaining("TM_GTE("),
    hasSyntaxErrors: true,
  });
});

test("no state on the way to typing a program, or with a piece cut from it, makes a request fail", async () => {
  const whole = readFileSync(join(repository, "examples/bank.ts"), "utf8");
  for (let end = 150; end < whole.length; end += 71) {
    editor.set("typed.ts", whole.slice(0, end) + (end % 2 ? "" : whole.slice(end + 9)));
    expect(await editor.compiled("typed.ts", { draft: true })).not.toBe("");
    expect(await editor.request("tstm/passes", "typed.ts")).not.toEqual([]);
    await Promise.all([
      editor.lenses("typed.ts"),
      editor.fixes("typed.ts"),
      editor.hover("typed.ts", whole.slice(0, end)),
    ]);
  }
});
