// Installs a version of Node, Bun or Deno into a folder.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TIMEOUT_MS = 300_000;

export const nameOf = (specifier) => specifier.split("@")[0];

/** Returns what the program has printed, and throws if it fails. */
export function run(program, args, cwd, variables = {}) {
  const env = { ...process.env, ...variables, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    timeout: TIMEOUT_MS,
  });
  if (status === 0) return stdout;
  const cause = error?.message ?? `exit code ${status}`;
  throw new Error(`${program} ${args.join(" ")}: ${cause}\n${stdout ?? ""}${stderr ?? ""}`);
}

/** `specifier` is such as "node@24" or "bun", and `folder` a new one. Returns the executable. */
export function install(specifier, folder) {
  const [name, version] = specifier.split("@");
  // The npm packages of Bun and Deno are their makers' own. That of Node is not, so it comes second.
  if (name === "node" && spawnSync("micromamba", ["--version"]).status === 0) {
    const wanted = version ? `nodejs=${version}` : "nodejs";
    run("micromamba", ["create", "--yes", "--quiet", "--prefix", folder, "--channel", "conda-forge", wanted]);
    return join(folder, "bin/node");
  }
  mkdirSync(folder);
  // Each of these packages picks its binary in an install script.
  writeFileSync(join(folder, "package.json"), JSON.stringify({ allowScripts: { [name]: true } }));
  run("npm", ["install", "--no-audit", "--no-fund", specifier], folder);
  return join(folder, "node_modules/.bin", name);
}
