import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Inputs } from "../project/inputs.js";
import { ownManifest } from "../project/own-package.js";

/** Makes the compiler's own code and the versions of its two engines inputs like any other. */
export function observeOwnBuild(inputs: Inputs): void {
  const build = fileURLToPath(new URL("..", import.meta.url));
  const code = readdirSync(build, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
  const manifests = ["ts-morph", "@swc/core"].map((name) => createRequire(ownManifest).resolve(`${name}/package.json`));
  for (const path of [ownManifest, ...manifests, ...code.map((name) => join(build, name))]) inputs.bytes(path);
}
