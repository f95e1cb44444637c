import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { BANK, BANK_RESULT } from "./support/bank.js";
import { MODULE_PACKAGE, repository, success, test, type Sandbox } from "./support/sandbox.js";
import { isLongRun } from "../support/long.js";

/** Installing may have to download, and builds the package. */
const INSTALL = { timeout: 600_000 };
const GENERATED = /^(?:node_modules|dist|build|\.git|\.scratch|.*\.tsbuildinfo|.*\.tgz)$/;

async function shell(project: Sandbox, cwd: string, program: string, ...args: string[]): Promise<void> {
  const { code, stdout, stderr } = await project.start(program, args, cwd).ended;
  expect(code, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
}

/** An unbuilt copy, so that packing has to build, and does not rewrite the build that other tests are running. */
function copyCheckout(project: Sandbox): string {
  const copy = project.path("../checkout");
  cpSync(repository, copy, {
    recursive: true,
    filter: (path) => path === repository || !GENERATED.test(basename(path)),
  });
  return copy;
}

async function installAndRunBank(project: Sandbox, source: string): Promise<void> {
  project.write({ ...MODULE_PACKAGE, ...BANK });
  await shell(project, ".", "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  const tstm = project.path("node_modules/.bin/tstm");
  expect(await project.start(tstm, ["--version"]).ended).toEqual(success(manifest.version));
  expect(await project.start(tstm, ["run", "main.ts"]).ended).toEqual(success(BANK_RESULT));
  expect(await project.node("--import", "tstm/register", "main.ts")).toEqual(success(BANK_RESULT));
}

test("installed from the tarball, it runs atomic blocks on several workers", INSTALL, async ({ project }) => {
  const checkout = copyCheckout(project);
  project.link("../checkout/node_modules", join(repository, "node_modules"));
  await shell(project, "../checkout", "npm", "pack");
  await installAndRunBank(project, join(checkout, `tstm-${manifest.version}.tgz`));
});

test.runIf(isLongRun)(
  "installed from a git URL, it runs atomic blocks on several workers",
  INSTALL,
  async ({ project }) => {
    const checkout = copyCheckout(project);
    const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    await shell(project, "../checkout", "git", "init");
    await shell(project, "../checkout", "git", "add", ".");
    await shell(project, "../checkout", "git", ...identity, "commit", "--message", "Snapshot");
    await installAndRunBank(project, `git+${pathToFileURL(checkout).href}`);
  },
);
