import { fileURLToPath } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { DiagnosticSeverity, TextDocuments, TextDocumentSyncKind } from "vscode-languageserver/node.js";
import type { Flags } from "../options.js";
import { Inputs } from "../project/inputs.js";
import { isSource } from "../project/paths.js";
import { realPathOf } from "../project/probes.js";
import { compileProgram } from "../project/program.js";
import { connect } from "./connection.js";

export function serve(flags: Flags): void {
  const connection = connect();
  const documents = new TextDocuments(TextDocument);
  const pathOf = ({ uri }: TextDocument): string => (uri.startsWith("file:") ? realPathOf(fileURLToPath(uri)) : "");

  class EditorInputs extends Inputs {
    override bytes(path: string): Buffer {
      const open = documents.all().find((document) => pathOf(document) === path);
      return open ? Buffer.from(open.getText()) : super.bytes(path);
    }
  }

  function publish(document: TextDocument): void {
    const path = pathOf(document);
    if (!isSource(path)) return;
    const found = compileProgram({ roots: [path], flags, inputs: new EditorInputs() }).diagnosticsOf([path]);
    const diagnostics = found.map(({ start, length, code, severity, message, help }) => ({
      range: { start: document.positionAt(start), end: document.positionAt(start + length) },
      severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: "tstm",
      code: `TSTM${code}`,
      message: `${message}\n${help}`,
    }));
    void connection.sendDiagnostics({ uri: document.uri, version: document.version, diagnostics });
  }

  connection.onInitialize(() => ({ capabilities: { textDocumentSync: TextDocumentSyncKind.Incremental } }));
  documents.onDidChangeContent(() => documents.all().forEach(publish));
  documents.onDidClose(({ document: { uri } }) => void connection.sendDiagnostics({ uri, diagnostics: [] }));
  documents.listen(connection);
  connection.listen();
}
