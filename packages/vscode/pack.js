// Packs the extension as tstm-VERSION.vsix, in the folder given or else in the repository's root.
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const repository = join(here, "../..");
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The licences of the packages that are in the bundle. */
function notices({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...folders].map((name) => {
    const folder = resolve(repository, name);
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${manifestIn(folder).name}\n\n${readFileSync(join(folder, licence), "utf8")}`;
  });
}

const { version } = manifestIn(repository);
const manifest = manifestIn(here);
const packagePath = resolve(process.argv[2] ?? repository, `tstm-${version}.vsix`);
// Not in dist/, all of which goes into the npm package.
const stage = mkdtempSync(join(tmpdir(), "tstm-vsix-"));
try {
  const { metafile } = await build({
    absWorkingDir: repository,
    entryPoints: [join(here, "src/extension.ts")],
    outfile: join(stage, manifest.main),
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
    metafile: true,
  });
  writeFileSync(join(stage, "ThirdPartyNotices.txt"), notices(metafile).join("\n\n"));
  copyFileSync(join(here, "README.md"), join(stage, "README.md"));
  const files = readdirSync(stage);
  writeFileSync(join(stage, "package.json"), JSON.stringify({ ...manifest, version, files }, undefined, 2));
  await createVSIX({ cwd: stage, packagePath, dependencies: false, skipLicense: true, allowMissingRepository: true });
} finally {
  rmSync(stage, { recursive: true });
}
