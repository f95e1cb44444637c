import { expect } from "vitest";
import type { FileReport } from "../../packages/transform/src/report.js";
import { BANK, BANK_RESULT } from "./support/bank.js";
import { MODULE_PACKAGE, success, test, tsconfig } from "./support/sandbox.js";
import { SAVED_FORMS } from "./support/saved-forms.js";

const PROJECT = { ...MODULE_PACKAGE, ...tsconfig(), ...BANK };

test("transform writes a program that plain node runs", async ({ project }) => {
  project.install("tstm");
  project.write(PROJECT);
  expect(await project.tstm("transform", ".", "--out", "out", "--js")).toEqual(success());
  expect(await project.node("out/main.js")).toEqual(success(BANK_RESULT));
});

test("explain shows what was lifted, and --no-semantic or the tsconfig turns lifting off", async ({ project }) => {
  project.write(PROJECT);
  const { stdout } = await project.tstm("explain", "transfer.ts");
  expect(stdout).toMatch(/^transfer\.ts:5:\d+ block /);
  expect(stdout).toMatch(/6:\d+ +TM_GTE\w* +from\.balance >= amount +\(lifted\)/);

  const report: FileReport = JSON.parse(
    (await project.tstm("explain", "transfer.ts", "--json", "--no-semantic")).stdout,
  );
  const accesses = report.regions.flatMap((region) => region.accesses);
  expect(accesses).not.toEqual([]);
  expect(accesses.filter(({ lifted }) => lifted)).toEqual([]);

  project.write(tsconfig({ plugins: [{ transform: "tstm/tsc", semantic: false }] }));
  const compiled = (await project.tstm("transform", "transfer.ts")).stdout;
  expect(compiled).toContain("TM_READ");
  expect(compiled).not.toContain("TM_GTE");
});

test("piscina's workers share the heap", async ({ project }) => {
  project.install("piscina");
  project.write({
    ...PROJECT,
    "task.ts": `
      import { accounts } from "./accounts.js";
      import { transfer } from "./transfer.js";
      export default (amount: number): void => transfer(accounts[0], accounts[1], amount);`,
    "pool.ts": `
      import { Piscina } from "piscina";
      import { accounts } from "./accounts.js";
      const pool = new Piscina({ filename: new URL("./task.ts", import.meta.url).href, maxThreads: 2 });
      await Promise.all([1, 2, 3, 4].map((amount) => pool.run(amount)));
      await pool.destroy();
      console.log(accounts[0].balance + " " + accounts[1].balance);`,
  });
  expect(await project.tstm("run", "pool.ts")).toEqual(success("90 110"));
});

test("a block works in every way to save a file, and its stack trace names the original line", async ({ project }) => {
  const source = (index: number): string => `// The first line.
import { atomic, Shared } from "tstm";
class Zähler${index} extends Shared { wert = 1; }
const zähler = new Zähler${index}();
try {
  atomic(() => {
    zähler.wert += 1;
    throw new Error("é😀");
  });
} catch (error) {
  console.log("" + zähler.wert, (error as Error).message, /:(\\d+):\\d+/.exec((error as Error).stack!)![1]);
}
`;
  project.write({
    ...MODULE_PACKAGE,
    ...tsconfig(),
    ...Object.fromEntries(SAVED_FORMS.map(({ name, save }, index) => [name, save(source(index))])),
    "main.ts": SAVED_FORMS.map(({ name }) => `import ${JSON.stringify(`./${name}`)};`).join("\n"),
  });
  expect(await project.tstm("run", "main.ts")).toEqual(success(...SAVED_FORMS.map(() => "1 é😀 8")));
});
