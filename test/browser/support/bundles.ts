import { join } from "node:path";
import { type Plugin, rollup } from "rollup";
import { expect } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { repository, Sandbox } from "../../hosts/support/sandbox.js";

export const programs = join(repository, "test/browser/programs");

const faces = { tstm: manifest.exports["."].default, "tstm/abi": manifest.exports["./abi"].default };
const resolveTstm: Plugin = { name: "tstm", resolveId: (id) => (id in faces ? join(repository, faces[id]) : null) };

/** Builds the programs as a user would. Each bundle has a copy of the runtime of its own. Keys are URL paths. */
export async function buildBundles(): Promise<Map<string, string>> {
  const project = new Sandbox();
  try {
    expect(await project.tstm("transform", programs, "--js", "--out", "out")).toMatchObject({ code: 0, stderr: "" });
    const bundles = new Map<string, string>();
    for (const name of ["page.js", "worker.js"]) {
      const build = await rollup({ input: project.path(`out/${name}`), plugins: [resolveTstm] });
      const { output } = await build.generate({ format: "es" });
      bundles.set(`/${name}`, output[0].code);
    }
    return bundles;
  } finally {
    await project.remove();
  }
}
