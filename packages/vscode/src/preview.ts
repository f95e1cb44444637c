// The compiled text of one source, kept up to date.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient";
import type { TextDocument } from "vscode";
import type { Servers } from "./servers.js";

/** The exact text is asked for after so long a pause in the typing. */
const PAUSE_MS = 150;

export class Preview {
  /** Undefined until the server has answered. */
  text: string | undefined;
  /** The last pass that is shown, or undefined for all. */
  pass: string | undefined;
  /** Why the text is not what a build gives, if it is not. */
  caveat: string | undefined;
  #round = 0;
  #draft: Promise<unknown> = Promise.resolve();

  constructor(
    public source: TextDocument,
    private readonly servers: Servers,
    private readonly onChange: () => void,
  ) {}

  /** Only one draft is asked for at a time, so fast typing builds no queue. */
  async refresh(): Promise<void> {
    const round = ++this.#round;
    // The client has then sent the edit.
    await Promise.all([this.#draft, nextTurn()]);
    if (round !== this.#round) return;
    const isDraft = this.#fetch(true, () => true);
    this.#draft = isDraft;
    if (!(await isDraft)) return;
    await sleep(PAUSE_MS);
    if (round === this.#round) await this.#fetch(false, () => round === this.#round);
  }

  /** Returns whether the answer was a draft. */
  async #fetch(draft: boolean, isWanted: () => boolean): Promise<boolean> {
    try {
      const compiled = await this.servers.request(this.source, "tstm/compiled", { pass: this.pass, draft });
      if (isWanted()) this.#show(compiled.code, compiled.hasSyntaxErrors ? "The source has syntax errors." : undefined);
      return compiled.isDraft;
    } catch (error) {
      const isOvertaken = error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
      if (isWanted() && !isOvertaken) this.#show(this.text, (error as Error).message);
      return false;
    }
  }

  #show(text: string | undefined, caveat: string | undefined): void {
    this.text = text;
    this.caveat = caveat;
    this.onChange();
  }
}
