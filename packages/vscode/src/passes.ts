// The choice of the last pass, and the status bar's item that shows it.
import * as vscode from "vscode";
import type { Preview } from "./preview.js";
import { type Previews, SCHEME } from "./previews.js";
import type { Servers } from "./servers.js";

/** The preview shows each pass as the list's cursor reaches it. */
export async function choosePass(preview: Preview, servers: Servers): Promise<void> {
  const passes = await servers.request(preview.source, "tstm/passes", {});
  const items = [
    { label: "all passes", description: "the code that runs", pass: undefined },
    ...passes.map(({ name, summary, changes }) => ({
      label: name,
      description: changes ? summary : `${summary} (no change here)`,
      pass: name,
    })),
  ];
  const show = (pass: string | undefined): void => {
    preview.pass = pass;
    void preview.refresh();
  };
  const before = preview.pass;
  const chosen = await vscode.window.showQuickPick(items, {
    title: "Show the code after a pass",
    onDidSelectItem: (item) => show((item as (typeof items)[number]).pass),
  });
  show(chosen ? chosen.pass : before);
}

export function showStatus(item: vscode.StatusBarItem, previews: Previews): void {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const preview = activeTextEditor && previews.of(activeTextEditor.document.uri);
  const isVisible = visibleTextEditors.some(
    ({ document: { uri } }) => uri.scheme === SCHEME && previews.of(uri) === preview,
  );
  if (preview === undefined || !isVisible) return item.hide();
  const { pass, caveat } = preview;
  item.text = `$(${caveat ? "warning" : "layers"}) tstm: ${pass ? `after ${pass}` : "all passes"}${caveat ? ", not as built" : ""}`;
  item.tooltip = caveat ?? "Show the code after a pass";
  item.backgroundColor = caveat ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
  item.command = "tstm.choosePass";
  item.show();
}
