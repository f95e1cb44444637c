// Gets each request the view that it needs, and turns faults into the protocol's errors.
import { setTimeout as sleep } from "node:timers/promises";
import * as lsp from "vscode-languageserver";
import { InputError } from "../project/input-error.js";
import { passOf } from "./preview.js";
import type { Requests } from "./protocol.js";
import type { Snapshot } from "./snapshot.js";
import type { SourceView } from "./source-view.js";
import { PAUSE_MS } from "./steps.js";
import type { Workspace } from "./workspace.js";

type DocumentParams = { readonly textDocument: lsp.TextDocumentIdentifier };

export class Answers {
  constructor(
    private readonly connection: lsp.Connection,
    private readonly workspace: Workspace,
  ) {}

  /** A request waits for the exact analysis through changes to other files, but not through one to its own. */
  async #withExactView<R>(uri: string, find: (view: SourceView, snapshot: Snapshot) => R): Promise<R | undefined> {
    const version = this.workspace.open.versionOf(uri);
    for (;;) {
      const source = this.workspace.source(uri);
      if (source === undefined) return undefined;
      const { tree, snapshot } = source;
      try {
        return find(await snapshot.exactView(tree), snapshot);
      } catch (error) {
        if (!snapshot.signal.aborted) throw error;
      }
      await sleep(PAUSE_MS);
      if (this.workspace.open.versionOf(uri) !== version)
        throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "The document has changed.");
    }
  }

  /** For what an editor asks unbidden. A fault shows as a diagnostic, so here it only means that there is nothing to offer. */
  offering<P extends DocumentParams, R>(
    find: (view: SourceView, params: P, snapshot: Snapshot) => R,
  ): (params: P, token: lsp.CancellationToken) => Promise<R | null> {
    return async (params, token) => {
      if (token.isCancellationRequested) return null;
      try {
        return (
          (await this.#withExactView(params.textDocument.uri, (view, snapshot) => find(view, params, snapshot))) ?? null
        );
      } catch (error) {
        if (error instanceof lsp.ResponseError) throw error;
        if (!(error instanceof InputError)) this.connection.console.error(String((error as Error).stack ?? error));
        return null;
      }
    };
  }

  serve<M extends keyof Requests>(
    method: M,
    find: (view: SourceView, params: Requests[M]["params"]) => Requests[M]["result"],
  ): void {
    this.connection.onRequest(method, async (params: Requests[M]["params"] | undefined) => {
      try {
        const uri = params?.textDocument?.uri ?? "";
        const source = params?.draft && method !== "tstm/passes" ? this.workspace.source(uri) : undefined;
        if (source) return find(source.snapshot.quickView(source.tree, passOf(params!)), params!);
        const result = await this.#withExactView(uri, (view) => find(view, params!));
        return (
          result ??
          new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, "This is not an open TypeScript source of a project.")
        );
      } catch (error) {
        throw error instanceof InputError
          ? new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message)
          : error;
      }
    });
  }
}
