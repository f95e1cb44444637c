// Runs a script on another version of Node, which it installs into a temporary folder.
// Usage: node scripts/on-node.js VERSION SCRIPT [ARGUMENTS...]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { install, run } from "./other-runtimes.js";

const [version, ...args] = process.argv.slice(2);
if (args.length === 0) {
  console.error("Usage: node scripts/on-node.js VERSION SCRIPT [ARGUMENTS...]");
  process.exit(1);
}

const home = mkdtempSync(join(tmpdir(), "tstm-node-"));
try {
  const node = install(`node@${version}`, join(home, "node"));
  console.log(`Node ${run(node, ["--version"]).trim()}`);
  // So that whatever the script starts by name gets the same Node.
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  process.exitCode = spawnSync(node, args, { env, stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(home, { recursive: true, force: true });
}
