// Writes the file that each `require` condition in package.json names. It leads to the ES module, so that a thread has one
// runtime, and a program one `Shared` type, however they are loaded.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const IGNORE = "// @ts-ignore Node can require an ES module, which `module: node16` does not know.";

function writeFace(commonJs, module) {
  const declarations = module.replace(/\.js$/, ".d.ts");
  if (!existsSync(declarations)) return;
  const specifier = JSON.stringify(`./${basename(module)}`);
  const isPlugin = /^export default /m.test(readFileSync(declarations, "utf8"));
  // A plugin is required as the function itself, and is its own `default` for code that was compiled from an import.
  const [code, types] = isPlugin
    ? [
        `const face = require(${specifier});\nmodule.exports = Object.assign(face.default, face);`,
        `import plugin from ${specifier};\nexport = plugin;`,
      ]
    : [`module.exports = require(${specifier});`, `export * from ${specifier};`];
  writeFileSync(commonJs, `${code}\n`);
  writeFileSync(commonJs.replace(/\.cjs$/, ".d.cts"), `${IGNORE}\n${types}\n`);
}

for (const entry of Object.values(manifest.exports)) if (entry.require) writeFace(entry.require, entry.default);
