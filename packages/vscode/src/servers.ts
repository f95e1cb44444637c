// Runs one language server for each installed copy of tstm, and gives each the documents of its projects.
import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import type { InitializationOptions, Outdated, Requests } from "../../transform/src/lsp/protocol.js";
import { findCommand } from "./installation.js";

const SOURCES = ["typescript", "typescriptreact"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);
const DOCUMENTS = [...SOURCES, { scheme: "file", pattern: "**/tsconfig*.json" }];

export function isSource(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SOURCES, document) > 0;
}

export class Servers {
  readonly #outdated = new vscode.EventEmitter<void>();
  /** Fires when compiled text may have changed without an edit. */
  readonly onOutdated = this.#outdated.event;
  readonly #log = vscode.window.createOutputChannel("tstm");
  /** By command. */
  readonly #clients = new Map<string, Promise<LanguageClient>>();
  /** A document stays with the server that it was opened in. */
  #commands = new WeakMap<vscode.TextDocument, string | undefined>();

  /** Why no server can have the document, if none can. Otherwise its server is started. */
  attend(document: vscode.TextDocument): string | undefined {
    if (!vscode.workspace.isTrusted) return "tstm does not run in Restricted Mode. Trust this workspace to start it.";
    if (!vscode.workspace.workspaceFolders)
      return "tstm runs from a project's node_modules. Open the project's folder.";
    const wasMissing = this.#commands.has(document) && this.#commandOf(document) === undefined;
    if (wasMissing && findCommand(document.uri)) void this.restart();
    const command = this.#commandOf(document);
    if (command === undefined)
      return `tstm is not installed in the project of ${vscode.workspace.asRelativePath(document.uri)}. Install it there, as the extension has no compiler of its own.`;
    if (!this.#clients.has(command)) {
      const started = this.#start(command);
      // The client shows the failure, and each request repeats it.
      started.catch(() => undefined);
      this.#clients.set(command, started);
    }
    return undefined;
  }

  async request<M extends keyof Requests>(
    document: vscode.TextDocument,
    method: M,
    params: Omit<Requests[M]["params"], "textDocument">,
  ): Promise<Requests[M]["result"]> {
    const fault = this.attend(document);
    if (fault) throw new Error(fault);
    const client = await this.#clients.get(this.#commandOf(document)!)!;
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return client.sendRequest(method, { ...params, textDocument });
  }

  async restart(): Promise<void> {
    await this.stop();
    for (const document of vscode.workspace.textDocuments.filter(isSource)) this.attend(document);
    this.#outdated.fire();
  }

  async stop(): Promise<void> {
    const clients = [...this.#clients.values()];
    this.#clients.clear();
    this.#commands = new WeakMap();
    await Promise.allSettled(clients.map(async (client) => (await client).dispose()));
  }

  #commandOf(document: vscode.TextDocument): string | undefined {
    if (!this.#commands.has(document)) this.#commands.set(document, findCommand(document.uri));
    return this.#commands.get(document);
  }

  async #start(command: string): Promise<LanguageClient> {
    const ifOwn = async (document: vscode.TextDocument, send: () => Promise<void>): Promise<void> =>
      this.#commandOf(document) === command ? send() : undefined;
    // VS Code's own TypeScript shows the syntax errors.
    const initializationOptions: InitializationOptions = { syntaxErrors: false, lensCommand: "tstm.showCompiled" };
    const client = new LanguageClient(
      "tstm",
      { module: command, args: ["lsp"], transport: TransportKind.ipc },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.#log,
        initializationOptions,
        middleware: {
          didOpen: (document, next) => ifOwn(document, () => next(document)),
          didChange: (event, next) => ifOwn(event.document, () => next(event)),
          didSave: (document, next) => ifOwn(document, () => next(document)),
          didClose: (document, next) => ifOwn(document, () => next(document)),
          provideCodeLenses: (document, token, next) =>
            vscode.workspace.getConfiguration("tstm").get("lenses") ? next(document, token) : [],
        },
      },
    );
    client.onNotification("tstm/outdated" satisfies Outdated, () => this.#outdated.fire());
    await client.start();
    return client;
  }
}
