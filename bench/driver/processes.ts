import { type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

/** It ends a hang, and measures nothing. */
const PATIENCE_MILLISECONDS = 300_000;

/** Sets the flags of V8's that `tstm run` does. The rivals get them too. */
export const TUNED = ["--import", new URL("tuning.js", import.meta.url).href];

/** No setting of the caller's picks another engine. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^TSTM_(?:ENGINE|CLOCK|ORECS|CONTENTION)$/.test(name)),
);

/** Resolves to the standard output, and rejects unless the exit code is 0. */
export function execute(program: string, args: readonly string[], input = "", env: object = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd: repository, env: { ...environment, ...env }, timeout: PATIENCE_MILLISECONDS };
    const child = execFile(program, args, options, (error, output) => (error ? reject(error) : resolve(output)));
    child.stdin!.on("error", () => {}).end(input);
  });
}

export function tstm(...args: string[]): Promise<string> {
  return execute(process.execPath, ["packages/transform/dist/cli/main.js", ...args]);
}

/** A process that answers each line with a line of JSON, and ends with its input. */
export class Conversation {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #answers: AsyncIterator<string>;
  readonly #ended: Promise<unknown>;
  #complaints = "";

  constructor(program: string, args: readonly string[], env: object = {}) {
    this.#child = spawn(program, args, { cwd: repository, env: { ...environment, ...env } });
    this.#answers = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    this.#ended = new Promise((resolve) =>
      this.#child.on("close", (code, signal) => resolve(signal ?? `code ${code}`)),
    );
    this.#child.stderr.on("data", (text) => (this.#complaints += text));
    this.#child.on("error", ({ message }) => (this.#complaints += message));
    // `ask` says why it has ended.
    this.#child.stdin.on("error", () => {});
  }

  async ask<Answer>(line: string, milliseconds = 0): Promise<Answer> {
    const timer = setTimeout(
      () => {
        this.#complaints += `no answer to "${line}"`;
        void this.end();
      },
      30_000 + 2 * milliseconds,
    );
    this.#child.stdin.write(`${line}\n`);
    const { done, value } = await this.#answers.next();
    clearTimeout(timer);
    if (done) throw new Error(`its process ended with ${await this.#ended}: ${this.#complaints.trim()}`);
    return JSON.parse(value) as Answer;
  }

  async end(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#ended;
  }
}
