import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Inputs } from "../../packages/transform/dist/project/inputs.js";
import { compileProgram } from "../../packages/transform/dist/project/program.js";
import { command, OFFLINE, repository, thriftily } from "../hosts/support/sandbox.js";

export const fixtures = join(repository, "test/fixtures");

/** Resolves with the standard output. A failure's message has all that the process printed. */
export async function node(args: string[], env: NodeJS.ProcessEnv = {}, cwd = repository): Promise<string> {
  const options = {
    cwd,
    env: { ...process.env, ...OFFLINE, NODE_OPTIONS: "", ...env },
    maxBuffer: 1 << 28,
    timeout: 170_000,
  };
  try {
    return (await promisify(execFile)(...thriftily(process.execPath, args), options)).stdout;
  } catch (error) {
    const { stdout, message } = error as { stdout: string; message: string };
    throw new Error(`${message}\n${stdout.slice(-20_000)}`, { cause: error });
  }
}

/** An empty project in which "tstm" and Node's types are installed. */
export function emptyProject(tstm = repository): string {
  const folder = mkdtempSync(join(tmpdir(), "tstm-test-"));
  mkdirSync(join(folder, "node_modules"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  symlinkSync(tstm, join(folder, "node_modules/tstm"));
  symlinkSync(join(repository, "node_modules/@types"), join(folder, "node_modules/@types"));
  return folder;
}

/** Compiles a folder into a project of its own, and returns that project's folder. */
export async function transform(folder: string, ...flags: string[]): Promise<string> {
  const project = emptyProject();
  await node([command, "transform", folder, "--out", project, ...flags]);
  return project;
}

export async function typeCheck(folder: string, files: string[]): Promise<void> {
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --module nodenext --types node".split(
    " ",
  );
  await node([join(repository, "node_modules/typescript/bin/tsc"), ...flags, ...files], {}, folder);
}

export function compileOnDisk(roots: string[], flags = {}) {
  return compileProgram({ roots, flags, inputs: new Inputs() });
}

/** Compiles one file, in a project that has no types of Node's. */
export function compileText(source: string, flags = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tstm-test-")));
  try {
    writeFileSync(join(folder, "package.json"), '{ "name": "app", "type": "module" }');
    writeFileSync(
      join(folder, "tsconfig.json"),
      '{ "compilerOptions": { "strict": true, "lib": ["es2022"], "types": [] } }',
    );
    writeFileSync(join(folder, "main.ts"), source);
    return compileOnDisk([join(folder, "main.ts")], flags).compiled(join(folder, "main.ts"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
