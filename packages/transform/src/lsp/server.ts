// The language server: which part answers which message.
import { TextDocument } from "vscode-languageserver-textdocument";
import * as lsp from "vscode-languageserver/node.js";
import type { Flags } from "../options.js";
import { Answers } from "./answers.js";
import { connect } from "./connection.js";
import { quickFixes } from "./fixes/quick-fixes.js";
import { hoverAt } from "./hover.js";
import { lensesOf } from "./lenses.js";
import { OpenFiles, pathOfUri } from "./open-files.js";
import { compiledText, passTexts, positionMap } from "./preview.js";
import type { InitializationOptions, Outdated } from "./protocol.js";
import { Publisher } from "./publisher.js";
import { Workspace } from "./workspace.js";

/** Not every client watches files, and none watches node_modules. */
const POLL_MS = 1000;
/** In a large project, polls are this many times as far apart as one takes. */
const POLL_SPACING = 50;

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  codeLensProvider: { resolveProvider: false },
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

export function serve(flags: Flags): void {
  const connection = connect();
  const documents = new lsp.TextDocuments(TextDocument);
  const open = new OpenFiles();
  const workspace = new Workspace(open, flags);
  const publisher = new Publisher(connection, workspace, refreshLenses);
  const answers = new Answers(connection, workspace);
  let client: lsp.ClientCapabilities = {};
  let options: InitializationOptions = {};
  let areLensesOutdated = false;

  connection.onInitialize((params) => {
    client = params.capabilities ?? {};
    options = params.initializationOptions ?? {};
    publisher.showsSyntaxErrors = options.syntaxErrors !== false;
    open.folder = pathOfUri(params.workspaceFolders?.[0]?.uri ?? params.rootUri ?? "") ?? open.folder;
    return { capabilities: CAPABILITIES, serverInfo: { name: "tstm" } };
  });

  documents.onDidChangeContent(({ document }) => {
    const isNew = open.pathOf(document.uri) === undefined;
    const path = open.update(document);
    if (path === undefined) return;
    if (isNew) workspace.reset();
    else workspace.edited(path);
    // A client asks again by itself for the lenses of the file that it has changed.
    areLensesOutdated ||= open.paths.length > 1;
    publisher.schedule();
  });
  documents.onDidClose(({ document: { uri } }) => {
    open.close(uri);
    publisher.forget(uri);
    startAfresh();
  });
  documents.onDidSave(lookAtDisk);
  connection.onDidChangeWatchedFiles(lookAtDisk);

  connection.onHover(answers.offering((view, { position }) => hoverAt(view, position)));
  connection.onCodeLens(
    answers.offering((view, { textDocument }, snapshot) =>
      lensesOf(view, snapshot, textDocument.uri, options.lensCommand),
    ),
  );
  connection.onCodeAction(answers.offering((view, params) => quickFixes(view, params, open)));
  answers.serve("tstm/compiled", (view, params) =>
    compiledText(view, params, documents.get(params.textDocument.uri)!.version),
  );
  answers.serve("tstm/passes", passTexts);
  answers.serve("tstm/compiledPosition", (view, params) => positionMap(view, params).toCompiled(params.position));
  answers.serve("tstm/sourcePosition", (view, params) => positionMap(view, params).toSource(params.position));

  documents.listen(connection);
  connection.listen();
  poll();

  function startAfresh(): void {
    workspace.reset();
    areLensesOutdated = true;
    publisher.schedule();
  }

  function lookAtDisk(): void {
    if (!workspace.hasDiskChanged()) return;
    startAfresh();
    void connection.sendNotification("tstm/outdated" satisfies Outdated);
  }

  function poll(): void {
    const start = performance.now();
    lookAtDisk();
    setTimeout(poll, Math.max(POLL_MS, POLL_SPACING * (performance.now() - start))).unref();
  }

  function refreshLenses(): void {
    // A refusal costs only fresh lenses.
    if (areLensesOutdated && client.workspace?.codeLens?.refreshSupport)
      connection.sendRequest(lsp.CodeLensRefreshRequest.type).catch(() => undefined);
    areLensesOutdated = false;
  }
}
