import { expect } from "vitest";
import { MODULE_PACKAGE, success, test, tsconfig } from "./support/sandbox.js";
import { SAVED_FORMS } from "./support/saved-forms.js";

const CLEAN = `// The first line.
type Größe = string;
export const größe: Größe = "é😀 " + /:\\d+:\\d+/.exec(new Error().stack!)![0];
`;
const files = Object.fromEntries(SAVED_FORMS.map(({ name, save }) => [`src/${name}`, save(CLEAN)]));

test("every way to save a file runs alike, with the same positions, and is copied as it is", async ({ project }) => {
  const imports = SAVED_FORMS.map(({ name }) => `console.log((await import(${JSON.stringify(`./${name}`)})).größe);`);
  project.write({ ...MODULE_PACKAGE, ...tsconfig(), ...files, "src/main.ts": imports.join("\n") });
  const column = CLEAN.split("\n")[2].indexOf("new Error") + 1;
  expect(await project.tstm("run", "src/main.ts")).toEqual(success(...SAVED_FORMS.map(() => `é😀 :3:${column}`)));

  expect(await project.tstm("transform", "src", "--out", "out")).toEqual(success());
  for (const { name } of SAVED_FORMS) expect(project.read(`out/${name}`), name).toEqual(project.read(`src/${name}`));
});

test("a tsconfig's comments, extends, paths, JSX and legacy decorators hold, through links", async ({ project }) => {
  project.write({
    ...MODULE_PACKAGE,
    "tsconfig.json": `\ufeff{\r\n  // Shared settings.\r\n  "extends": "./config/base",\r\n  "include": ["src",],\r\n}`,
    "config/base.json": Buffer.from(
      `\ufeff{ "compilerOptions": { /* aliases */ "paths": { "~/*": ["../src/*"] }, "lib": ["es2022"],
        "jsx": "react", "jsxFactory": "element", "experimentalDecorators": true } }`,
      "utf16le",
    ),
    "src/main.tsx": `
      import { identity } from "~/real";
      import { identity as linked } from "./linked/real.js";
      const element = (tag: string) => "<" + tag + ">";
      const logged = (_prototype: object, key: string) => console.log(key);
      class Service { @logged serve(): void {} }
      console.log(<b />, identity === linked, identity === (await import("~/" + "real")).identity);`,
    "src/real.ts": `export const identity: object = {};`,
  });
  project.link("src/linked", ".");
  project.link("start.tsx", "src/main.tsx");
  expect(await project.tstm("run", "start.tsx")).toEqual(success("serve", "<b> true true"));
});

test("standard decorators and `using` run on every supported Node", async ({ project }) => {
  project.write({
    ...tsconfig({ target: "esnext" }),
    "main.mts": `
      const doubled = (method: () => number, _context: ClassMethodDecoratorContext) => () => 2 * method();
      class Answer { @doubled get(): number { return 21; } }
      using resource = { [Symbol.dispose]: () => console.log("disposed") };
      console.log(new Answer().get());`,
  });
  expect(await project.tstm("run", "main.mts")).toEqual(success("42", "disposed"));
});
