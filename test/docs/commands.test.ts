// Shell lines in the docs install things, start servers or run for minutes. So what they name is looked up instead.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { entryIn, resolveOptions } from "../../packages/transform/dist/project/plugin-options.js";
import { command, repository } from "../hosts/support/sandbox.js";
import { blocksIn, textOf } from "./support/pages.js";

const manifest = JSON.parse(textOf("package.json"));
const commandLines = blocksIn("sh")
  .flatMap(({ code }) => code.replace(/#.*/g, "").split(/\n|&&/))
  .map((line) => line.trim())
  .filter((line) => line !== "");

const helps = new Map<string, string>();

function expectTstmTakes([name, ...args]: string[]): void {
  if (!helps.has(name))
    helps.set(name, execFileSync(process.execPath, [command, name, "--help"], { encoding: "utf8" }));
  expect(helps.get(name)).toContain(`Usage: tstm ${name} `);
  // What follows a program's file is the program's.
  const end = /^(?:run|profile)$/.test(name) ? args.findIndex((arg) => arg.endsWith(".ts")) : args.length;
  for (const flag of args.slice(0, end).filter((arg) => arg.startsWith("-"))) {
    expect(helps.get(name)!.split(/[\s,]+/)).toContain(flag);
  }
}

test.each([...new Set(commandLines)])("%s", (line) => {
  const words = line.replace(/^(?:\w+=\S+ )*(?:npx )?/, "").split(/\s+/);
  const [program, ...args] = words;
  for (const path of args.filter((arg) => /^(?:examples|bench|test|scripts|packages)\//.test(arg))) {
    expect(existsSync(join(repository, path)), path).toBe(true);
  }
  for (const archive of args.filter((arg) => /\.(?:tgz|vsix)$/.test(arg))) {
    expect(archive).toContain(`${manifest.name}-${manifest.version}.`);
  }
  if (program === "tstm") expectTstmTakes(args);
  else if (program === "npm" && args[0] === "run") expect(Object.keys(manifest.scripts)).toContain(args[1]);
  else if (program === "npm") expect(["init", "install", "pack", "pkg", "start", "test"]).toContain(args[0]);
  else if (program !== "node" && program !== "code")
    expect(existsSync(join(repository, "node_modules/.bin", program))).toBe(true);
});

test.each(blocksIn("jsonc"))("$page: the tsconfig has an entry that tstm accepts", ({ code }) => {
  const { config, error } = ts.parseConfigFileTextToJson("tsconfig.json", code);
  const { options, errors } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ".");
  expect([error, errors]).toEqual([undefined, []]);
  expect(entryIn({ path: "tsconfig.json", options })).toBeDefined();
  expect(() => resolveOptions({ path: "tsconfig.json", options }, {})).not.toThrow();
});
