// Every block of code in the docs is run, or else compiled and type-checked.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Files, MODULE_PACKAGE, Sandbox, success, tsconfig } from "../hosts/support/sandbox.js";
import { CONTEXTS } from "./support/contexts.js";
import { type Block, blocks, blocksIn, pages } from "./support/pages.js";

const sources = blocksIn("ts", "js");
const sessions = blocksIn("console");

test("each block is of a kind that is tested", () => {
  // commands.test.ts has sh and jsonc, and test/editor/neovim.js the Lua. The last two are not code.
  const known = ["ts", "js", "console", "sh", "jsonc", "lua", "http", "text"];
  expect(blocks.filter(({ language }) => !known.includes(language))).toEqual([]);
  expect(blocksIn("lua").map(({ page }) => page)).toEqual(["docs/editor.md"]);
});

describe("as one project", () => {
  const project = new Sandbox();
  afterAll(() => project.remove());

  const pathOf = (block: Block) =>
    `${block.page.slice(0, -3)}/${block.fileName ?? `block-${sources.indexOf(block)}.${block.language}`}`;
  const isFragment = ({ code }: Block) => !/^import |\brequire\(/m.test(code);
  const isShownToFail = ({ page, fileName }: Block) =>
    sessions.some((session) => session.page === page && session.code.includes(`\n${fileName}:`));

  let built: unknown;
  beforeAll(async () => {
    const compiled = sources.filter((block) => !isShownToFail(block));
    const files: Files = {};
    for (const block of compiled) {
      expect(files).not.toHaveProperty([pathOf(block)]);
      files[pathOf(block)] = `${isFragment(block) ? (CONTEXTS[block.page] ?? "") : ""}\n${block.code}`;
    }
    const checks = { strict: true, checkJs: true, skipLibCheck: true, lib: ["es2023", "dom"], types: ["node"] };
    const output = { target: "es2022", module: "nodenext", rootDir: ".", outDir: "out" };
    project.install("tstm", "@types/node", "piscina", "esbuild", "vite");
    project.write({
      ...files,
      ...MODULE_PACKAGE,
      ...tsconfig({ ...checks, ...output }),
      "not-installed.d.ts": `declare module "@rollup/plugin-node-resolve";`,
    });
    built = await project.tstm("build");
  });

  test("the blocks compile and type-check, without a warning", () => {
    expect(built).toEqual(success());
  });

  const claimsOf = ({ code }: Block) => [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, claim]) => claim);
  const programs = sources.filter((block) => claimsOf(block).length > 0);

  test.each(programs)("$page: $fileName prints what its comments say", async (block) => {
    expect(await project.node(`out/${pathOf(block).replace(/ts$/, "js")}`)).toEqual(success(...claimsOf(block)));
  });
});

const pagesWithSessions = pages.filter((page) => sessions.some((session) => session.page === page));

test.each(pagesWithSessions)("%s: each command prints what follows it", async (page) => {
  const project = new Sandbox();
  try {
    project.install("tstm", "@types/node");
    project.write({ ...MODULE_PACKAGE, ...tsconfig({ types: ["node"] }) });
    for (const { fileName, code } of sources.filter((block) => block.page === page)) {
      if (fileName !== undefined) project.write({ [fileName]: code });
    }
    for (const { code } of sessions.filter((session) => session.page === page)) {
      expect(code).toMatch(/^\$ npx tstm /);
      const [commandLine, ...lines] = code.split("\n");
      const outcome = await project.tstm(...commandLine.split(" ").slice(3));
      // A line of three dots stands for the rest of the output.
      const [shown, rest] = lines.join("\n").split(/^\.\.\.$/m);
      const stdout = rest === undefined ? outcome.stdout : outcome.stdout.slice(0, shown.length);
      expect({ ...outcome, stdout }).toMatchObject({
        code: shown.includes(" - error ") ? 1 : 0,
        stdout: shown,
        stderr: "",
      });
    }
  } finally {
    await project.remove();
  }
});
