// packages/vscode/drive.js tries the extension in VS Code itself.
import { readZip } from "@vscode/vsce/out/zip.js";
import { builtinModules } from "node:module";
import { join } from "node:path";
import { expect } from "vitest";
import { version } from "../../package.json" with { type: "json" };
import { repository, test } from "../hosts/support/sandbox.js";
import { node } from "../support/compiling.js";

test("the extension type-checks", async () => {
  expect(await node([join(repository, "node_modules/typescript/bin/tsc"), "-p", "packages/vscode"])).toBe("");
});

test("the .vsix holds one self-contained bundle, which has each command of the manifest and no compiler", async ({
  project,
}) => {
  await node(["packages/vscode/pack.js", project.folder]);
  const files: Map<string, Buffer> = await readZip(project.path(`tstm-${version}.vsix`), (name: string) =>
    name.startsWith("extension/"),
  );
  const names = ["extension.cjs", "package.json", "readme.md", "thirdpartynotices.txt"];
  expect([...files.keys()].sort()).toEqual(names.map((name) => `extension/${name}`));

  const manifest = JSON.parse(String(files.get("extension/package.json")));
  expect(manifest).toMatchObject({ version, capabilities: { untrustedWorkspaces: { supported: "limited" } } });
  const bundle = String(files.get(`extension/${manifest.main}`));
  for (const { command } of manifest.contributes.commands) expect(bundle).toContain(`registerCommand("${command}"`);
  const required = [...bundle.matchAll(/\brequire\("(?:node:)?([^"]+)"\)/g)].map(([, name]) => name);
  expect(new Set(required.filter((name) => !builtinModules.includes(name)))).toEqual(new Set(["vscode"]));
  expect(bundle).not.toContain("TM_BEGIN");
  expect(String(files.get("extension/thirdpartynotices.txt"))).toContain("vscode-languageclient");
});
