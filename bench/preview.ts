// How soon the compiled text of a 1,000-line file follows an edit, over the language server's protocol.
// Arguments: the numbers of other modules in the projects to measure.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { describeMachine } from "./harness.js";
import { writeProject } from "./preview/project.js";

const TARGET_MS = 200;
const EDITS = 20;
const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [20, 100, 500];
const command = fileURLToPath(new URL("../packages/transform/dist/cli/main.js", import.meta.url));

interface Times {
  /** Until the text that an editor shows first. */
  readonly preview: number;
  /** Until the analysis of the whole project has confirmed it. */
  readonly confirmed: number;
}

/** The times after opening the file, and after each edit. */
async function measure(folder: string, text: string): Promise<{ first: Times; times: Times[] }> {
  const server = spawn(process.execPath, [command, "lsp"], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  let onDiagnostics: (diagnostics: unknown[]) => void;
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => onDiagnostics(diagnostics));
  connection.listen();
  const textDocument = { uri: pathToFileURL(join(folder, "edited.ts")).href };

  const compiled = async (draft: boolean): Promise<string> =>
    (await connection.sendRequest<{ code: string }>("tstm/compiled", { textDocument, draft })).code;

  /** As the extension does, it asks for a draft, the exact text and the lenses. The next edit comes after them. */
  async function timePreview(method: string, params: object, expected: string): Promise<Times> {
    const diagnostics = new Promise((resolve) => (onDiagnostics = resolve));
    const start = performance.now();
    await connection.sendNotification(method, params);
    const draft = await compiled(true);
    const preview = performance.now() - start;
    const exact = await compiled(false);
    const time = { preview, confirmed: performance.now() - start };
    assert.ok(draft.includes(expected), `the preview lacks ${expected}`);
    assert.ok(draft === exact, "the draft differs from the exact text");
    assert.deepEqual(await diagnostics, []);
    assert.ok((await connection.sendRequest<unknown[]>("textDocument/codeLens", { textDocument })).length > 0);
    return time;
  }

  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
  const opened = { textDocument: { ...textDocument, languageId: "typescript", version: 0, text } };
  const first = await timePreview("textDocument/didOpen", opened, "TM_BEGIN");
  const document = TextDocument.create(textDocument.uri, "typescript", 0, text);
  const times: Times[] = [];
  for (let version = 1; version <= EDITS; version++) {
    const places = [...document.getText().matchAll(/to\.visits\+\+;/g)];
    const position = document.positionAt(places[version % places.length].index);
    const amount = 7000 + version;
    const contentChanges = [{ range: { start: position, end: position }, text: `from.visits += ${amount}; ` }];
    TextDocument.update(document, contentChanges, version);
    const change = { textDocument: { ...textDocument, version }, contentChanges };
    times.push(await timePreview("textDocument/didChange", change, `), ${amount});`));
  }
  await connection.sendRequest("shutdown");
  await Promise.all([once(server, "exit"), connection.sendNotification("exit")]);
  return { first, times };
}

console.log(`From an edit in a 1,000-line file to its compiled text, ${EDITS} edits. The aim is ${TARGET_MS} ms.`);
console.log(`${describeMachine()}\n`);
console.log("| other modules | preview | 9 in 10 | confirmed | on opening |\n| --- | --- | --- | --- | --- |");
for (const others of SIZES) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tstm-bench-")));
  try {
    const { first, times } = await measure(folder, writeProject(folder, others));
    const quantile = (kind: keyof Times, share: number): number =>
      times.map((time) => time[kind]).sort((a, b) => a - b)[Math.ceil(share * EDITS) - 1];
    const figures = [quantile("preview", 0.5), quantile("preview", 0.9), quantile("confirmed", 0.5), first.preview];
    console.log(`| ${others} | ${figures.map((time) => `${Math.round(time)} ms`).join(" | ")} |`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
