// Connects VS Code's events and commands to the servers and the previews.
import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";
import { CursorLink } from "./cursor.js";
import { choosePass, showStatus } from "./passes.js";
import type { Preview } from "./preview.js";
import { editorsOf, Previews, SCHEME } from "./previews.js";
import { isSource, Servers } from "./servers.js";

const USES_TSTM = /\b(from|require\()\s*["']tstm["'/]/;

let running: Servers | undefined;

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const { commands, window, workspace } = vscode;
  const servers = (running = new Servers());
  const previews = new Previews(servers);
  const cursor = new CursorLink(servers, previews);
  const status = window.createStatusBarItem("tstm.pass", vscode.StatusBarAlignment.Right);
  let hasWarned = false;

  /** A project that does not use tstm hears nothing of it, and Restricted Mode has its own banner. */
  function attend(editor: vscode.TextEditor | undefined): void {
    showStatus(status, previews);
    void cursor.follow(editor);
    if (editor === undefined || !isSource(editor.document)) return;
    const fault = servers.attend(editor.document);
    void commands.executeCommand("setContext", "tstm.isServed", fault === undefined);
    if (fault === undefined || hasWarned || !workspace.isTrusted || !USES_TSTM.test(editor.document.getText())) return;
    hasWarned = true;
    void window.showWarningMessage(fault);
  }

  /** A menu passes a URI, and a lens a URI as text and its own position. */
  async function showCompiled(target?: vscode.Uri | string, position?: Position): Promise<Preview | undefined> {
    const uri =
      typeof target === "string" ? vscode.Uri.parse(target) : (target ?? window.activeTextEditor?.document.uri);
    if (uri?.scheme !== SCHEME) {
      const document = uri && (await workspace.openTextDocument(uri));
      const fault = document && isSource(document) ? servers.attend(document) : "Open a TypeScript file first.";
      if (fault) return void window.showErrorMessage(fault);
    }
    for (const editor of position ? editorsOf(uri!) : [])
      editor.selection = new vscode.Selection(position!.line, position!.character, position!.line, position!.character);
    return previews.show(uri!);
  }

  function attendAll(): void {
    window.visibleTextEditors.forEach(attend);
    attend(window.activeTextEditor);
    void previews.refreshVisible();
  }

  subscriptions.push(
    status,
    workspace.registerTextDocumentContentProvider(SCHEME, previews),
    commands.registerCommand(
      "tstm.showCompiled",
      async (target, position) => void (await showCompiled(target, position)),
    ),
    commands.registerCommand("tstm.choosePass", async (target?: vscode.Uri) => {
      const preview = await showCompiled(target);
      if (preview) await choosePass(preview, servers);
    }),
    commands.registerCommand("tstm.restart", () => servers.restart()),

    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0) return;
      if (document.uri.scheme === SCHEME) void cursor.follow(window.activeTextEditor);
      else if (isSource(document) || document.fileName.endsWith(".json")) void previews.refreshVisible();
    }),
    workspace.onDidCloseTextDocument(({ uri }) => {
      previews.closed(uri);
      void previews.refreshVisible();
    }),
    workspace.onDidGrantWorkspaceTrust(attendAll),
    workspace.onDidChangeConfiguration((event) => void (event.affectsConfiguration("tstm") && servers.restart())),
    servers.onOutdated(attendAll),
    previews.onDidChange(() => showStatus(status, previews)),
    window.onDidChangeActiveTextEditor(attend),
    window.onDidChangeVisibleTextEditors(attendAll),
    window.onDidChangeTextEditorSelection(({ textEditor }) => {
      if (textEditor === window.activeTextEditor) void cursor.follow(textEditor);
    }),
  );
  attendAll();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
