// How soon the compiled text of a 1,000-line file follows an edit, over the language server's protocol.
// Arguments: the numbers of other modules in the projects to measure.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection, LSPErrorCodes } from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { describeMachine } from "./harness.js";
import { writeProject } from "./preview/project.js";

const TARGET_MS = 200;
/** A burst of typing: the waits before its edits, so that they find the server in every phase of its other work. */
const WAITS_MS = [0, 50, 120, 180, 240, 300];
const BURSTS = 6;
/** The extension's, before it asks for the exact text. */
const PAUSE_MS = 150;
const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [20, 100, 500];
const command = fileURLToPath(new URL("../packages/transform/dist/cli/main.js", import.meta.url));

interface Times {
  readonly opening: number;
  /** From each edit to the text that an editor shows first. */
  readonly previews: number[];
  /** From each burst's last edit until the analysis of the whole project has confirmed that text. */
  readonly confirmations: number[];
}

async function measure(folder: string, text: string): Promise<Times> {
  const server = spawn(process.execPath, [command, "lsp"], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => assert.deepEqual(diagnostics, []));
  connection.listen();
  const document = TextDocument.create(pathToFileURL(join(folder, "edited.ts")).href, "typescript", 0, text);
  const textDocument = { uri: document.uri };
  const compiled = async (draft: boolean): Promise<string> =>
    (await connection.sendRequest<{ code: string }>("tstm/compiled", { textDocument, draft })).code;

  /** What the extension asks for once the typing pauses. Undefined if another edit comes first. */
  async function confirm(): Promise<{ code: string; time: number } | undefined> {
    const { version } = document;
    await sleep(PAUSE_MS);
    try {
      if (document.version !== version) return undefined;
      const exact = { code: await compiled(false), time: performance.now() };
      await connection.sendRequest("textDocument/codeLens", { textDocument });
      return exact;
    } catch (error) {
      assert.equal((error as { code: number }).code, LSPErrorCodes.ContentModified);
    }
  }

  /** Adds an increment to one of the blocks, and returns a piece of the code that it must compile to. */
  function edit(): string {
    const version = document.version + 1;
    const places = [...document.getText().matchAll(/to\.visits\+\+;/g)];
    const position = document.positionAt(places[version % places.length].index);
    const contentChanges = [{ range: { start: position, end: position }, text: `from.visits += ${7000 + version}; ` }];
    TextDocument.update(document, contentChanges, version);
    void connection.sendNotification("textDocument/didChange", {
      textDocument: { ...textDocument, version },
      contentChanges,
    });
    return `), ${7000 + version});`;
  }

  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
  let start = performance.now();
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { ...textDocument, languageId: "typescript", version: 0, text },
  });
  let draft = await compiled(true);
  const times: Times = { opening: performance.now() - start, previews: [], confirmations: [] };
  let confirmation = confirm();
  await confirmation;
  for (let burst = 0; burst < BURSTS; burst++) {
    for (const wait of WAITS_MS) {
      await sleep(wait);
      start = performance.now();
      const expected = edit();
      draft = await compiled(true);
      times.previews.push(performance.now() - start);
      assert.ok(draft.includes(expected), `the preview lacks ${expected}`);
      confirmation = confirm();
    }
    const exact = (await confirmation)!;
    times.confirmations.push(exact.time - start);
    assert.ok(exact.code === draft, "the draft differs from the exact text");
  }
  await connection.sendRequest("shutdown");
  await Promise.all([once(server, "exit"), connection.sendNotification("exit")]);
  return times;
}

function quantile(times: readonly number[], share: number): number {
  return times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
}

const edits = BURSTS * WAITS_MS.length;
console.log(`From an edit in a 1,000-line file to its compiled text, ${edits} edits. The aim is ${TARGET_MS} ms.`);
console.log(`${describeMachine()}\n`);
console.log("| other modules | median | 9 in 10 | slowest | confirmed | on opening |");
console.log("| --- | --- | --- | --- | --- | --- |");
for (const others of SIZES) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tstm-bench-")));
  try {
    const { opening, previews, confirmations } = await measure(folder, writeProject(folder, others));
    const figures = [...[0.5, 0.9, 1].map((share) => quantile(previews, share)), quantile(confirmations, 0.5), opening];
    console.log(`| ${others} | ${figures.map((time) => `${Math.round(time)} ms`).join(" | ")} |`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
