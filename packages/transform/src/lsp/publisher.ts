// Sends the diagnostics of all open files after a change, since an edit in one can cause an error in another.
import type { Connection, Diagnostic } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { addTo } from "../analysis/syntax.js";
import { catalogue } from "../diagnostics/catalogue.js";
import { InputError, isStackOverflow } from "../project/input-error.js";
import { fault, toProtocol } from "./diagnostics.js";
import { locateFault } from "./settings-faults.js";
import type { SourceView } from "./source-view.js";
import { attendToMessages, PAUSE_MS } from "./steps.js";
import type { Source, Workspace } from "./workspace.js";

/** If the whole project takes longer to analyse, the edited file gets its diagnostics ahead. */
const PATIENCE_MS = 400;

export class Publisher {
  showsSyntaxErrors = true;
  /** By URI, what the client has. */
  readonly #sent = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;
  #round = 0;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
    private readonly afterRound: () => void,
  ) {}

  schedule(): void {
    const round = ++this.#round;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#publish(round), PAUSE_MS);
  }

  async #publish(round: number): Promise<void> {
    const inSettings = new Map<string, Diagnostic[]>();
    const covered = new Set<string>();
    for (const document of this.workspace.open.documents) {
      let isWaiting = true;
      const timer = setTimeout(async () => {
        const early = await this.#diagnose(document, false, new Map());
        if (early && isWaiting && round === this.#round) this.#send(document.uri, early, document.version);
      }, PATIENCE_MS);
      const diagnostics = await this.#diagnose(document, true, inSettings);
      isWaiting = false;
      clearTimeout(timer);
      if (round !== this.#round) return;
      if (diagnostics === undefined) continue;
      this.#send(document.uri, diagnostics, document.version);
      covered.add(document.uri);
      await attendToMessages();
      if (round !== this.#round) return;
    }
    for (const [uri, diagnostics] of inSettings) this.#send(uri, diagnostics);
    for (const uri of this.#sent.keys()) {
      if (covered.has(uri) || inSettings.has(uri)) continue;
      this.#send(uri, []);
      this.#sent.delete(uri);
    }
    this.afterRound();
  }

  /** After a file is closed its versions start again. */
  forget(uri: string): void {
    if (this.#sent.delete(uri)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  async #diagnose(
    { uri }: TextDocument,
    isExact: boolean,
    inSettings: Map<string, Diagnostic[]>,
  ): Promise<Diagnostic[] | undefined> {
    const { workspace } = this;
    let source: Source | undefined;
    let view: SourceView | undefined;
    try {
      source = workspace.source(uri);
      if (source === undefined) return undefined;
      view = await (isExact ? source.snapshot.exactView(source.tree) : source.snapshot.earlyView(source.tree));
      return [...this.#syntaxErrors(view), ...view.findings().map((found) => toProtocol(found, view!, workspace.open))];
    } catch (error) {
      if (source?.snapshot.signal.aborted) return undefined;
      if (!(error instanceof InputError)) return this.#describeCrash(error, view);
      const place = locateFault(error, workspace.settingsFiles, workspace.configOf(uri));
      if (place === undefined) return [fault(`tstm cannot compile this file: ${error.message}`)];
      const location = { uri: workspace.open.uriOf(place.path), range: place.range };
      if (!inSettings.get(location.uri)?.some(({ message }) => message === place.message))
        addTo(inSettings, location.uri, fault(place.message, place.range));
      const relatedInformation = [{ location, message: place.message }];
      return [{ ...fault(`tstm cannot compile this file: ${error.message}`), relatedInformation }];
    }
  }

  #syntaxErrors(view: SourceView): Diagnostic[] {
    return this.showsSyntaxErrors
      ? view.syntaxErrors().map((error) => toProtocol(error, view, this.workspace.open))
      : [];
  }

  #describeCrash(error: unknown, view: SourceView | undefined): Diagnostic[] {
    if (isStackOverflow(error))
      return [
        { ...fault(`${catalogue.tooDeep.message}\n${catalogue.tooDeep.help}`), code: `TSTM${catalogue.tooDeep.code}` },
      ];
    this.connection.console.error(String((error as Error).stack ?? error));
    return view?.syntaxErrors().length
      ? this.#syntaxErrors(view)
      : [fault(`tstm could not analyse this file: ${error}`)];
  }

  #send(uri: string, diagnostics: Diagnostic[], version?: number): void {
    const summary = JSON.stringify([version, diagnostics]);
    if (this.#sent.get(uri) === summary) return;
    this.#sent.set(uri, summary);
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
