import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { expect } from "vitest";
import { command, test, tsconfig } from "../hosts/support/sandbox.js";
import { Editor, rangeOf } from "./support/editor.js";
import { editorSession, HEAD, MODEL } from "./support/session.js";

const CLEAN = `${HEAD}export const pay = (to: Account) => atomic(() => { if (to.balance > 0) to.balance += 1; });\n`;
const NOISY = CLEAN.replace("to.balance += 1", `console.log("paid")`);
const CALLER = `${HEAD}import { note } from "./note.js";\natomic(() => { note(); });\n`;
const QUIET_NOTE = "export function note() { /* body */ }\n";

const settings = (options: object): string =>
  tsconfig({ plugins: [{ transform: "tstm/tsc", ...options }] })["tsconfig.json"] as string;
const some = (found: unknown[]): boolean => found.length > 0;
const none = (found: unknown[]): boolean => found.length === 0;

const editor = editorSession({
  "app/tsconfig.json": settings({}),
  "app/model.ts": MODEL,
  "app/main.ts": CLEAN,
  "app/note.ts": QUIET_NOTE,
  "plain/tsconfig.json": settings({ semantic: false }),
  "plain/model.ts": MODEL,
  "loose/model.ts": MODEL,
});
const { project } = editor;

test("diagnostics follow unsaved text, and go when the file is closed", async () => {
  editor.set("app/main.ts");
  expect(await editor.diagnostics("app/main.ts")).toEqual([]);
  editor.replace("app/main.ts", "to.balance += 1", `console.log("paid")`);
  expect(await editor.diagnostics("app/main.ts")).toEqual([
    {
      range: rangeOf(NOISY, `console.log("paid")`),
      severity: 1,
      source: "tstm",
      code: "TSTM3001",
      message: expect.stringMatching(/console\.log\(\) cannot be undone\.\n.*afterCommit/),
    },
  ]);
  editor.close("app/main.ts");
  await editor.diagnostics("app/main.ts", none);
  expect(project.read("app/main.ts").toString()).toBe(CLEAN);
});

test("an edit in one file shows in another, with the chain of calls, until it is discarded", async () => {
  editor.set("app/caller.ts", CALLER);
  editor.set("app/note.ts");
  expect(await editor.diagnostics("app/caller.ts")).toEqual([]);
  const refreshed = once(editor.events, "refresh");
  editor.replace("app/note.ts", "/* body */", "console.log(1);");
  const [{ range, relatedInformation }] = await editor.diagnostics("app/caller.ts", some);
  expect(range).toEqual(rangeOf(CALLER, "note()"));
  expect(relatedInformation!.at(-1)).toEqual({
    location: { uri: editor.uri("app/note.ts"), range: editor.rangeOf("app/note.ts", "console.log(1)") },
    message: "via console.log()",
  });
  await refreshed;
  editor.close("app/note.ts");
  await editor.diagnostics("app/caller.ts", none);
});

test("files that change, go and come on disk are noticed without a word from the client", async () => {
  editor.set("app/caller.ts", CALLER);
  expect(await editor.diagnostics("app/caller.ts")).toEqual([]);
  const outdated = once(editor.events, "outdated");
  project.write({ "app/note.ts": QUIET_NOTE.replace("/* body */", "console.log(1);") });
  await editor.diagnostics("app/caller.ts", ([first]) => first?.code === "TSTM3001");
  await outdated;
  rmSync(project.path("app/note.ts"));
  await editor.diagnostics("app/caller.ts", ([first]) => first?.code === "TSTM3002" && first.severity === 2);
  project.write({ "app/note.ts": QUIET_NOTE });
  await editor.diagnostics("app/caller.ts", none);
});

test("each project has its own options, and a file needs neither a tsconfig nor a name", async () => {
  const untitled = NOISY.replace("./model.js", "./loose/model.js");
  for (const folder of ["app", "plain", "loose"]) editor.set(`${folder}/main.ts`, CLEAN);
  editor.set("untitled:Untitled-1", untitled);
  expect(await editor.compiled("app/main.ts")).toContain("TM_GT(");
  expect(await editor.compiled("plain/main.ts")).toMatch(/TM_READ_NUMBER\(.*> 0/);
  expect(await editor.compiled("loose/main.ts")).toContain("TM_GT(");
  expect(await editor.diagnostics("untitled:Untitled-1")).toMatchObject([{ code: "TSTM3001" }]);
});

test.for([
  ["an unknown option", settings({ semantik: false }), '"semantik":false', 'did you mean "semantic"?'],
  ["a wrong value", settings({ factor: 99 }), '"factor":99', "must be a whole number from 2 to 16"],
  ["a missing profile", settings({ coalesce: "profile" }), '"coalesce":"profile"', "is missing"],
  [
    "an option of TypeScript's",
    '{\r\n "compilerOptions": { "strickt": true } }',
    '"strickt"',
    "Unknown compiler option",
  ],
])("%s is a diagnostic on the tsconfig, which goes when it is mended", async ([, text, part, cause]) => {
  editor.set("plain/main.ts", CLEAN);
  editor.set("plain/tsconfig.json", text);
  const expected = { range: rangeOf(text, part), message: expect.stringContaining(cause) };
  expect(await editor.diagnostics("plain/tsconfig.json", some)).toMatchObject([expected]);
  expect(await editor.diagnostics("plain/main.ts")).toMatchObject([{ message: expected.message }]);
  await expect(editor.compiled("plain/main.ts")).rejects.toThrow(cause);

  editor.set("plain/tsconfig.json", settings({}));
  await editor.diagnostics("plain/tsconfig.json", none);
  await editor.diagnostics("plain/main.ts", none);
  expect(await editor.compiled("plain/main.ts")).toContain("TM_GT(");
});

test("a bad option in a saved base tsconfig is shown there, once, and spares other projects", async () => {
  const base = settings({ coalesce: "always" });
  project.write({ "base.json": base, "derived/tsconfig.json": '{ "extends": "../base.json" }' });
  for (const name of ["derived/a.ts", "derived/b.ts", "app/main.ts"]) editor.set(name, NOISY);
  expect(await editor.diagnostics("base.json", some)).toMatchObject([{ range: rangeOf(base, '"coalesce":"always"') }]);
  expect(await editor.diagnostics("app/main.ts")).toMatchObject([{ code: "TSTM3001" }]);
});

test("positions are right with a byte-order mark, CRLF, astral letters and U+2028, also through a link", async () => {
  const text = `\uFEFF${NOISY.replace("export", 'const größe = "💶\u2028💶"; export')}`.replaceAll("\n", "\r\n");
  project.link("linked", project.path("app"));
  editor.set("linked/main.ts", text);
  expect(await editor.diagnostics("linked/main.ts")).toMatchObject([{ range: rangeOf(text, `console.log("paid")`) }]);
  expect(await editor.hover("linked/main.ts", "to.balance")).toContain("TM_GT");
  expect(await editor.lenses("linked/main.ts")).toEqual([expect.stringMatching(/^3: 1 read/)]);
  const { start } = rangeOf(text, "paid");
  const { position } = await editor.request("tstm/compiledPosition", "linked/main.ts", { position: start });
  expect(position).toEqual(rangeOf(await editor.compiled("linked/main.ts"), "paid").start);
});

test("what tstm does not compile is left alone, and a file too deep for it is refused", async () => {
  for (const name of ["app/types.d.ts", "app/script.js", "node_modules/other/index.ts", "git:/app/main.ts"]) {
    editor.set(name, NOISY);
    await expect(editor.compiled(name)).rejects.toThrow("not an open TypeScript source");
    expect(await editor.hover(name, "to.balance")).toBeUndefined();
  }
  editor.set("app/main.ts", `${CLEAN}const deep = ${"(".repeat(20_000)}1${")".repeat(20_000)};`);
  expect(await editor.diagnostics("app/main.ts")).toMatchObject([{ code: "TSTM1002" }]);
  editor.set("app/main.ts", NOISY);
  expect(await editor.diagnostics("app/main.ts")).toMatchObject([{ code: "TSTM3001" }]);
});

test("the command takes flags and a client's own arguments, and exits as the protocol says", async () => {
  const other = new Editor(project, "--no-semantic", `--clientProcessId=${process.pid}`, "--log-level", "4");
  await other.initialize({ syntaxErrors: false });
  other.set("app/main.ts", `${NOISY}const`);
  expect(await other.diagnostics("app/main.ts")).toMatchObject([{ code: "TSTM3001" }]);
  expect(await other.compiled("app/main.ts")).toMatch(/TM_READ_NUMBER\(.*> 0/);
  await other.connection.sendRequest("shutdown");
  await other.connection.sendNotification("exit");
  expect(await other.server.ended).toMatchObject({ code: 0, stderr: "" });
});

test("it talks over Node's channel if asked to, and ends when its client goes", async () => {
  const server = fork(command, ["lsp", "--node-ipc"], { execArgv: [] });
  server.send({ jsonrpc: "2.0", id: 1, method: "initialize", params: { capabilities: {} } });
  expect(await once(server, "message")).toMatchObject([{ result: { serverInfo: { name: "tstm" } } }, undefined]);
  server.disconnect();
  await once(server, "exit");
});
