// An editor's side of the protocol, over the standard streams of a real `tstm lsp`.
import { EventEmitter, once } from "node:events";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Requests } from "../../../packages/transform/src/lsp/protocol.js";
import type { Running, Sandbox } from "../../hosts/support/sandbox.js";

export class Editor {
  readonly server: Running;
  readonly connection: lsp.ProtocolConnection;
  /** What the server has logged, which it does for faults only. */
  readonly log: string[] = [];
  /** Emits the method of each notification and request from the server. */
  readonly events = new EventEmitter();
  readonly #documents = new Map<string, TextDocument>();
  readonly #published = new Map<string, lsp.PublishDiagnosticsParams>();
  #version = 0;

  constructor(
    readonly project: Sandbox,
    ...args: string[]
  ) {
    this.server = project.startTstm("lsp", ...args);
    this.connection = lsp.createProtocolConnection(this.server.child.stdout, this.server.child.stdin);
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => {
      this.#published.set(params.uri, params);
      this.events.emit("diagnostics");
    });
    this.connection.onNotification(lsp.LogMessageNotification.type, ({ message }) => void this.log.push(message));
    this.connection.onNotification("tstm/outdated", () => void this.events.emit("outdated"));
    this.connection.onRequest(lsp.CodeLensRefreshRequest.type, () => void this.events.emit("refresh"));
    this.connection.listen();
  }

  initialize(initializationOptions = {}): Promise<lsp.InitializeResult> {
    return this.connection.sendRequest(lsp.InitializeRequest.type, {
      processId: process.pid,
      rootUri: this.uri("."),
      capabilities: { workspace: { codeLens: { refreshSupport: true } } },
      initializationOptions,
    });
  }

  uri(name: string): string {
    return /^\w+:/.test(name) ? name : pathToFileURL(this.project.path(name)).href;
  }

  text(name: string): string {
    return this.#document(name).getText();
  }

  /** Opens the file, or replaces its text. Nothing is saved. */
  set(name: string, text = this.project.read(name).toString()): void {
    const uri = this.uri(name);
    if (this.#documents.has(uri)) return this.#change(name, { text });
    const textDocument = { uri, languageId: "typescript", version: ++this.#version, text };
    this.#documents.set(uri, TextDocument.create(uri, "typescript", textDocument.version, text));
    void this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument });
  }

  replace(name: string, old: string, text: string): void {
    this.#change(name, { range: this.rangeOf(name, old), text });
  }

  close(name: string): void {
    const textDocument = { uri: this.uri(name) };
    this.#documents.delete(textDocument.uri);
    void this.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, { textDocument });
  }

  closeAll(): void {
    for (const uri of this.#documents.keys()) this.close(uri);
  }

  apply({ changes }: lsp.WorkspaceEdit): void {
    for (const [uri, edits] of Object.entries(changes!))
      this.set(uri, TextDocument.applyEdits(this.#document(uri), edits));
  }

  rangeOf(name: string, part: string): lsp.Range {
    return rangeOf(this.text(name), part);
  }

  /** Those of the document's present version, once they pass `test`. */
  async diagnostics(name: string, test: (found: lsp.Diagnostic[]) => boolean = () => true): Promise<lsp.Diagnostic[]> {
    const uri = this.uri(name);
    for (;;) {
      const published = this.#published.get(uri);
      const isCurrent =
        published?.version === undefined
          ? name.endsWith(".json") || !this.#documents.has(uri)
          : published.version === this.#documents.get(uri)?.version;
      if (published && isCurrent && test(published.diagnostics)) return published.diagnostics;
      const next = await Promise.race([once(this.events, "diagnostics"), this.server.ended]);
      if ("code" in next) throw new Error(`the server ended: ${next.stderr}`);
    }
  }

  request<M extends keyof Requests>(method: M, name: string, params = {}): Promise<Requests[M]["result"]> {
    return this.#ask(method, name, params);
  }

  async compiled(name: string, params = {}): Promise<string> {
    return (await this.request("tstm/compiled", name, params)).code;
  }

  /** Each as "line: title", with lines counted from 1. */
  async lenses(name: string): Promise<string[]> {
    const lenses = await this.#ask<lsp.CodeLens[]>("textDocument/codeLens", name);
    return lenses.map(({ range, command }) => `${range.start.line + 1}: ${command!.title}`);
  }

  /** At the last character of `part`. */
  async hover(name: string, part: string): Promise<string | undefined> {
    const { line, character } = this.rangeOf(name, part).end;
    const hover = await this.#ask<lsp.Hover | null>("textDocument/hover", name, {
      position: { line, character: character - 1 },
    });
    return (hover?.contents as lsp.MarkupContent | undefined)?.value;
  }

  fixes(name: string, part: string = this.text(name)): Promise<lsp.CodeAction[]> {
    return this.#ask("textDocument/codeAction", name, {
      range: this.rangeOf(name, part),
      context: { diagnostics: [] },
    });
  }

  #ask<R>(method: string, name: string, params = {}): Promise<R> {
    return this.connection.sendRequest<R>(method, { textDocument: { uri: this.uri(name) }, ...params });
  }

  #document(name: string): TextDocument {
    return this.#documents.get(this.uri(name))!;
  }

  #change(name: string, change: lsp.TextDocumentContentChangeEvent): void {
    const { uri, version } = TextDocument.update(this.#document(name), [change], ++this.#version);
    const params = { textDocument: { uri, version }, contentChanges: [change] };
    void this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, params);
  }
}

export function rangeOf(text: string, part: string): lsp.Range {
  const start = text.indexOf(part);
  if (start < 0) throw new Error(`"${part}" is not in:\n${text}`);
  const document = TextDocument.create("", "", 0, text);
  return { start: document.positionAt(start), end: document.positionAt(start + part.length) };
}

export function textIn(text: string, range: lsp.Range): string {
  return TextDocument.create("", "", 0, text).getText(range);
}
