import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { repository } from "../hosts/support/sandbox.js";
import { pages, textOf, tokensOf } from "./support/pages.js";

function exportsOf(face: string): string[] {
  const text = textOf(`packages/runtime/src/${face}.ts`);
  const listed = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
    list.match(/\w+(?=\s*(?:,|$))/g)!,
  );
  return [...listed, ...(text.match(/(?<=^export function )\w+/gm) ?? [])];
}

test.each([
  ["export of tstm", exportsOf("index")],
  ["export of tstm/expert", exportsOf("expert")],
  ["error code", textOf("packages/runtime/src/errors.ts").match(/(?<=\| ")[A-Z_]+/g)!],
  [
    "entry point",
    Object.keys(JSON.parse(textOf("package.json")).exports).flatMap((path) => path.match(/(?<=\/)\w+$/) ?? []),
  ],
])("the API page has every %s", (_, names) => {
  const mentioned = tokensOf("docs/api.md", "codespan").flatMap(({ text }) => text.split(/\W+/));
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => !mentioned.includes(name))).toEqual([]);
});

function anchorsOf(page: string): string[] {
  return tokensOf(page, "heading").map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages)("the links in %s lead somewhere", (page) => {
  const links = [...tokensOf(page, "link"), ...tokensOf(page, "image")].map(({ href }) => href);
  const isBroken = (link: string) => {
    const [path, anchor] = link.split("#");
    const target = path === "" ? page : join(dirname(page), path);
    return !existsSync(join(repository, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  expect(links.filter((link) => !/^https?:/.test(link)).filter(isBroken)).toEqual([]);
});
