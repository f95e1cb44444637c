// Marks, on one side, the code that the cursor is in on the other.
import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";
import { editorsOf, type Previews, previewUriOf, SCHEME } from "./previews.js";
import type { Servers } from "./servers.js";

const toPosition = ({ line, character }: Position): vscode.Position => new vscode.Position(line, character);

export class CursorLink {
  readonly #mark = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.rangeHighlightForeground"),
  });
  #isBusy = false;
  #next: vscode.TextEditor | undefined;

  constructor(
    private readonly servers: Servers,
    private readonly previews: Previews,
  ) {}

  /** One request at a time: of the moves that come meanwhile, only the last counts. */
  async follow(editor: vscode.TextEditor | undefined): Promise<void> {
    this.#next = editor;
    if (this.#isBusy) return;
    this.#isBusy = true;
    while (this.#next) {
      const current = this.#next;
      this.#next = undefined;
      // The preview's own request reports any fault.
      await this.#markCounterpart(current).catch(() => undefined);
    }
    this.#isBusy = false;
  }

  async #markCounterpart({ document, selection }: vscode.TextEditor): Promise<void> {
    const preview = this.previews.of(document.uri);
    if (preview === undefined) return;
    const { source, pass } = preview;
    const compiledEditors = editorsOf(previewUriOf(source.uri));
    const params = {
      pass,
      draft: true,
      position: { line: selection.active.line, character: selection.active.character },
    };
    if (compiledEditors.length === 0) return this.#show([], [], selection.active);
    if (document.uri.scheme === SCHEME) {
      const position = toPosition(await this.servers.request(source, "tstm/sourcePosition", params));
      const word = source.getWordRangeAtPosition(position) ?? new vscode.Range(position, position.translate(0, 1));
      this.#show(editorsOf(source.uri), [word], position);
    } else {
      const { position, ranges } = await this.servers.request(source, "tstm/compiledPosition", params);
      const marked = ranges.map(({ start, end }) => new vscode.Range(toPosition(start), toPosition(end)));
      this.#show(compiledEditors, marked, toPosition(position));
    }
  }

  #show(editors: readonly vscode.TextEditor[], ranges: readonly vscode.Range[], position: vscode.Position): void {
    for (const editor of vscode.window.visibleTextEditors)
      editor.setDecorations(this.#mark, editors.includes(editor) ? ranges : []);
    const point = new vscode.Range(position, position);
    const all = ranges.reduce((union, range) => union.union(range), point);
    for (const editor of editors) {
      const [visible = point] = editor.visibleRanges;
      const fits = all.end.line - all.start.line < visible.end.line - visible.start.line;
      // From the start of the lines, so that it does not scroll sideways.
      const { start, end } = fits ? all : point;
      const lines = new vscode.Range(start.line, 0, end.line, 0);
      editor.revealRange(lines, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }
}
