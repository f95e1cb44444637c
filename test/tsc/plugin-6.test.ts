import { expect, test } from "vitest";
import { success } from "../hosts/support/sandbox.js";
import { hostCases } from "./support/host-cases.js";
import { BY_URL, COUNTED, counting, ENTRY, manifests, within } from "./support/projects.js";

const project = hostCases(["typescript@6.0", "ts-patch@3.3"], "tspc");

function build(folder: string, plugins: object[], files = {}) {
  const settings = manifests({ type: "module" }, { plugins, sourceMap: true });
  project.write(within(folder, { ...settings, ...counting(BY_URL), ...files }));
  return project.start(project.path("node_modules/.bin/tspc"), [], folder).ended;
}

test("a faulty entry says what to write, and nothing is emitted", async () => {
  const [incomplete, misspelled] = await Promise.all([
    build("incomplete", [{ transform: "tstm/tsc" }]),
    build("misspelled", [{ ...ENTRY, semantik: false }]),
  ]);
  expect(incomplete).toMatchObject({ code: 1, stdout: expect.stringContaining('"transformProgram": true }') });
  expect(misspelled).toMatchObject({
    code: 1,
    stdout: 'error TSTM5001: tsconfig.json: unknown tstm option "semantik"; did you mean "semantic"?\n',
  });
  expect([...project.list("incomplete"), ...project.list("misspelled")].filter((name) => /dist/.test(name))).toEqual(
    [],
  );
});

test("another transformer sees compiled files, with their types", async () => {
  const transformer = `module.exports = (program, _, { ts }) => (context) => (file) => {
    const checker = program.getTypeChecker();
    const visit = (node) =>
      ts.isCallExpression(node) && node.expression.text === "typeName"
        ? context.factory.createStringLiteral(checker.typeToString(checker.getTypeAtLocation(node.arguments[0])))
        : ts.visitEachChild(node, visit, context);
    return visit(file);
  };`;
  const outcome = await build("other", [ENTRY, { transform: "./type-name.cjs" }], {
    "type-name.cjs": transformer,
    "src/named.ts": `import { counter } from "./model.js";
      declare function typeName(value: unknown): string;
      console.log(typeName(counter.label));`,
  });
  expect(outcome).toEqual(success());
  expect(await project.node("other/dist/named.js")).toEqual(success("string"));
  expect(await project.node("--enable-source-maps", "other/dist/main.js")).toEqual(success(COUNTED));
});
