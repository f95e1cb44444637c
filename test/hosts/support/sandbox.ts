import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { test as baseTest } from "vitest";

export const repository = fileURLToPath(new URL("../../..", import.meta.url));
export const command = join(repository, "packages/transform/dist/cli/main.js");

export type Files = Record<string, string | Buffer>;

export interface Outcome {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** A started process, and what it has printed so far. */
export class Running {
  readonly ended: Promise<Outcome>;
  readonly #chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };

  constructor(readonly child: ChildProcessWithoutNullStreams) {
    child.stdout.on("data", (chunk: Buffer) => this.#chunks.stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => this.#chunks.stderr.push(chunk));
    this.ended = once(child, "close").then(([code, signal]) => ({
      code,
      signal,
      stdout: this.bytes("stdout").toString(),
      stderr: this.bytes("stderr").toString(),
    }));
  }

  bytes(stream: "stdout" | "stderr"): Buffer {
    return Buffer.concat(this.#chunks[stream]);
  }

  /** Resolves once the process prints `text`, counting from now. */
  async prints(stream: "stdout" | "stderr", text: string): Promise<void> {
    const start = this.bytes(stream).length;
    while (!this.bytes(stream).includes(text, start)) {
      const next = await Promise.race([once(this.child[stream], "data"), this.ended]);
      if ("code" in next) throw new Error(`ended without printing "${text}":\n${next.stdout}${next.stderr}`);
    }
  }
}

/** Loading extra certificates can triple Node's start, and only npm needs them. */
export const OFFLINE = { NODE_EXTRA_CA_CERTS: undefined };

/** A short compile ends before V8's optimizer has paid for itself, and takes a fifth less processor time without it. */
export function thriftily(program: string, args: readonly string[]): [string, readonly string[]] {
  if (program.endsWith("/tspc")) return [process.execPath, ["--no-opt", program, ...args]];
  const compiles =
    args[0]?.endsWith("/bin/tsc") || (args[0] === command && /^(transform|check|explain|build)$/.test(args[1]));
  return [program, program === process.execPath && compiles ? ["--no-opt", ...args] : args];
}

/** A user's project in a temporary folder, with a cache of its own. */
export class Sandbox {
  readonly #home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "tstm-test-")));
  readonly #started: Running[] = [];
  readonly folder = join(this.#home, "my prøject");
  readonly cacheFolder = join(this.#home, "cache");
  readonly env: NodeJS.ProcessEnv = { ...process.env, NODE_OPTIONS: "", TSTM_CACHE_DIR: this.cacheFolder };

  constructor() {
    fs.mkdirSync(this.folder);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Each file appears whole, so that a watcher never sees half of one. */
  write(files: Files): void {
    const draft = join(this.#home, "draft");
    for (const [name, content] of Object.entries(files)) {
      fs.writeFileSync(draft, content);
      fs.renameSync(draft, this.#place(name));
    }
  }

  link(name: string, target: string): void {
    fs.symlinkSync(target, this.#place(name));
  }

  /** Makes packages of this repository, or "tstm" itself, visible as if they were installed. */
  install(...names: string[]): void {
    for (const name of names) {
      this.link(`node_modules/${name}`, name === "tstm" ? repository : join(repository, "node_modules", name));
    }
  }

  read(name: string): Buffer {
    return fs.readFileSync(this.path(name));
  }

  /** The files below a folder, sorted. */
  list(name = "."): string[] {
    const entries = fs.readdirSync(this.path(name), { recursive: true, withFileTypes: true });
    const files = entries.filter((entry) => entry.isFile());
    return files.map((file) => relative(this.path(name), join(file.parentPath, file.name))).sort();
  }

  start(program: string, args: readonly string[], cwd = "."): Running {
    const env = program === "npm" ? this.env : { ...this.env, ...OFFLINE };
    const running = new Running(spawn(...thriftily(program, args), { cwd: this.path(cwd), env }));
    this.#started.push(running);
    return running;
  }

  startTstm(...args: string[]): Running {
    return this.start(process.execPath, [command, ...args]);
  }

  tstm(...args: string[]): Promise<Outcome> {
    return this.startTstm(...args).ended;
  }

  node(...args: string[]): Promise<Outcome> {
    return this.start(process.execPath, args).ended;
  }

  async remove(): Promise<void> {
    for (const { child } of this.#started) child.kill("SIGKILL");
    await Promise.allSettled(this.#started.map(({ ended }) => ended));
    fs.rmSync(this.#home, { recursive: true, force: true });
  }

  #place(name: string): string {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    return this.path(name);
  }
}

export const test = baseTest.extend<{ project: Sandbox }>({
  // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern.
  project: async ({}, use) => {
    const project = new Sandbox();
    await use(project);
    await project.remove();
  },
});

/** The outcome of a process that prints these lines and nothing else. */
export function success(...lines: string[]): Outcome {
  return { code: 0, signal: null, stdout: lines.map((line) => `${line}\n`).join(""), stderr: "" };
}

/** The outcome of bad input. */
export function refusal(cause: string): Outcome {
  return { code: 1, signal: null, stdout: "", stderr: `tstm: ${cause}\n` };
}

export const MODULE_PACKAGE = { "package.json": `{ "type": "module" }` };

/** Leaves out the DOM's types, which take longer to read than the rest of a small program. */
export function tsconfig(compilerOptions: object = {}, rest: object = {}): Files {
  return { "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es2022"], ...compilerOptions }, ...rest }) };
}
