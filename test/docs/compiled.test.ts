// Where a page shows compiled code, that is what the compiler writes.
import { expect } from "vitest";
import { test, tsconfig } from "../hosts/support/sandbox.js";
import { blocksIn, textOf } from "./support/pages.js";

const flush = (code: string | Buffer) =>
  code
    .toString()
    .replace(/\s+/g, " ")
    .replace(/\.ts:\d+:\d+/g, "")
    .trim();
const codeIn = (page: string) => blocksIn("ts").flatMap((block) => (block.page === page ? [block.code] : []));

test("the README's block and the coalesced loop compile to what is shown", async ({ project }) => {
  const [source, compiled] = codeIn("README.md");
  const loop = /`(for .*)` becomes/.exec(textOf("docs/coalescing.md"))![1];
  const compiledLoop = codeIn("docs/coalescing.md").find((code) => code.includes("TM_LOOP"))!;
  project.write({
    ...tsconfig(),
    "src/bank.ts": source,
    "src/main.ts": `
      import { atomic } from "tstm";
      import { Account } from "./bank.js";
      const account = new Account();
      const step = () => atomic(() => account.balance++);
      export function total(n: number) {
        let sum = 0;
        ${loop}
        return sum;
      }`,
  });
  expect(await project.tstm("transform", "src", "--out", "out")).toMatchObject({ code: 0, stderr: "" });
  expect(flush(project.read("out/bank.ts"))).toContain(flush(compiled));
  expect(flush(project.read("out/main.ts"))).toContain(flush(compiledLoop));
});
