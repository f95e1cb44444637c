import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { repository, type Sandbox } from "../../hosts/support/sandbox.js";

export async function succeed(project: Sandbox, cwd: string, program: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await project.start(program, args, cwd).ended;
  expect(code, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

/** Packs a copy without scripts, so that npm does not rewrite the build that other tests are running. */
export async function pack(project: Sandbox): Promise<string> {
  project.write({ "../package/package.json": JSON.stringify({ ...manifest, scripts: undefined }) });
  for (const part of ["packages/runtime", "packages/transform"]) {
    cpSync(join(repository, part), project.path(`../package/${part}`), { recursive: true });
  }
  await succeed(project, "../package", "npm", "pack");
  return project.path(`../package/tstm-${manifest.version}.tgz`);
}
