// Rollup's settings for the code that runs before a program, and again before each of its workers.
// Node takes a millisecond to load a module, however small, and the loader has twenty for each of two threads.
import { isBuiltin } from "node:module";
import { dirname, relative, resolve } from "node:path";

const ENTRIES = ["cli/run", "register/install", "register/hooks", "register/services"];
const BUILT_IN = "\0built-in:";

/** An import of one of Node's modules reads all its exports, and so loads whatever those would load on demand. */
const builtInsOnDemand = {
  name: "built-ins-on-demand",
  resolveId: (specifier) => (isBuiltin(specifier) ? BUILT_IN + specifier : null),
  load(id) {
    if (!id.startsWith(BUILT_IN)) return null;
    const code = `export default process.getBuiltinModule(${JSON.stringify(id.slice(BUILT_IN.length))});`;
    return { code, syntheticNamedExports: true, moduleSideEffects: false };
  },
};

/** Each module still finds its neighbours from where it lies itself. */
const ownUrls = (bundle) => ({
  name: "own-urls",
  resolveImportMeta(property, { moduleId }) {
    const way = relative(dirname(bundle), moduleId).replaceAll("\\", "/");
    return property === "url" ? `new URL(${JSON.stringify(way)}, import.meta.url).href` : null;
  },
});

export const startBundles = ENTRIES.map((name) => {
  const file = resolve(`packages/transform/dist/${name}.bundle.js`);
  return { input: `packages/transform/dist/${name}.js`, plugins: [builtInsOnDemand, ownUrls(file)], output: { file } };
});
