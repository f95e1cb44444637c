import { expect, test } from "vitest";
import { success } from "../hosts/support/sandbox.js";
import { hostCases } from "./support/host-cases.js";
import { BY_PATH, COUNTED, counting, manifests, within } from "./support/projects.js";

const project = hostCases(["typescript@5.9", "ts-patch@3.3"], "tspc");

test("tstm build reads the tsconfig as the project's TypeScript 5.9 does", async () => {
  // TypeScript 6 refuses this way to resolve modules, and would find neither the root folder nor Node's types.
  const older = {
    module: "commonjs",
    moduleResolution: "node",
    lib: ["es2022"],
    types: undefined,
    rootDir: undefined,
    strict: false,
  };
  project.write(within("older", { ...manifests({}, { ...older, sourceMap: true }), ...counting(BY_PATH) }));
  expect(await project.start(project.path("node_modules/.bin/tstm"), ["build", "-p", "older"]).ended).toEqual(
    success(),
  );
  expect(await project.node("--enable-source-maps", "older/dist/main.js")).toEqual(success(COUNTED));
});
