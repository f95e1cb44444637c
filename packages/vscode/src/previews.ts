// Shows each preview as a read-only document beside its source.
import * as vscode from "vscode";
import { Preview } from "./preview.js";
import type { Servers } from "./servers.js";

export const SCHEME = "tstm-compiled";

/** The query names the source. */
export function previewUriOf(source: vscode.Uri): vscode.Uri {
  const path = source.path.replace(/(\.[cm]?tsx?)?$/, (extension) => `.compiled${extension || ".ts"}`);
  return vscode.Uri.from({ scheme: SCHEME, path, query: source.toString() });
}

function sourceUriOf(uri: vscode.Uri): vscode.Uri {
  return uri.scheme === SCHEME ? vscode.Uri.parse(uri.query) : uri;
}

export function editorsOf(uri: vscode.Uri): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(({ document }) => document.uri.toString() === uri.toString());
}

export class Previews implements vscode.TextDocumentContentProvider {
  readonly #changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.#changed.event;
  /** By the source's URI. */
  readonly #previews = new Map<string, Preview>();

  constructor(private readonly servers: Servers) {}

  /** Takes the URI of a source or of its preview. */
  of(uri: vscode.Uri): Preview | undefined {
    return this.#previews.get(sourceUriOf(uri).toString());
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const { text, caveat } = this.of(uri) ?? (await this.#create(uri));
    return text ?? `// ${(caveat ?? "Compiling...").replace(/\s+/g, " ")}\n`;
  }

  async show(uri: vscode.Uri): Promise<Preview> {
    const previewUri = previewUriOf(sourceUriOf(uri));
    const viewColumn = editorsOf(previewUri)[0]?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(previewUri, { viewColumn, preserveFocus: true, preview: false });
    return this.of(uri) ?? this.#create(previewUri);
  }

  /** An edit in any file can change any other's compiled text. Hidden previews wait until they are shown. */
  async refreshVisible(): Promise<void> {
    for (const preview of this.#previews.values()) {
      const { source } = preview;
      if (editorsOf(previewUriOf(source.uri)).length === 0) continue;
      // The server compiles open documents only. If the file is gone, the request says so.
      if (source.isClosed)
        preview.source = await vscode.workspace.openTextDocument(source.uri).then(undefined, () => source);
      void preview.refresh();
    }
  }

  closed(uri: vscode.Uri): void {
    if (uri.scheme === SCHEME) this.#previews.delete(sourceUriOf(uri).toString());
  }

  async #create(uri: vscode.Uri): Promise<Preview> {
    const source = await vscode.workspace.openTextDocument(sourceUriOf(uri));
    const preview = new Preview(source, this.servers, () => this.#changed.fire(uri));
    this.#previews.set(source.uri.toString(), preview);
    void preview.refresh();
    return preview;
  }
}
