import { readFileSync } from "node:fs";
import { createVitePlugin } from "unplugin";
import type { Connect, Plugin } from "vite";
import { decode } from "../project/decode.js";
import { InputError } from "../project/input-error.js";
import { Bundle } from "./bundle.js";
import { compilingPlugin, NAME, refuseOptions } from "./plugin.js";
import { Programs } from "./programs.js";
import { entriesOf, linkChecker, rollupHost } from "./rollup-host.js";
import { SOURCE_ID, sourceFileOf } from "./source-file.js";
import { devServerPlugin } from "./vite-dev-server.js";
import { vitestPlugin } from "./vitest.js";

/** Compiles atomic blocks and shared classes, and isolates the served pages. Its options are those in tsconfig.json. */
export default function tstm(...none: []): Plugin[] {
  refuseOptions(none);
  const programs = new Programs();
  const bundle = new Bundle(programs);
  const setup: Plugin = {
    name: `${NAME}:setup`,
    config: () => ({
      // Vite finds "tstm/abi" only after compiling, and would then bundle a second runtime for it and reload.
      optimizeDeps: { exclude: ["tstm"] },
      worker: { plugins: () => workerPlugins(programs) },
    }),
    configResolved({ environments }) {
      if (!environments) throw new InputError("tstm/vite needs Vite 6 or later.");
    },
    configureServer: ({ middlewares }) => void middlewares.use(isolate),
    configurePreviewServer: ({ middlewares }) => void middlewares.use(isolate),
  };
  const building: Plugin = {
    name: `${NAME}:build`,
    apply: "build",
    buildStart({ input }) {
      programs.setEntries(entriesOf(input, this.environment.config.root));
      bundle.start();
    },
    buildEnd() {
      for (const file of programs.watchedFiles) this.addWatchFile(file);
    },
  };
  return [...compiling(bundle), setup, building, vitestPlugin(bundle), devServerPlugin(bundle)];
}

function compiling(bundle: Bundle): Plugin[] {
  const compiler = createVitePlugin(() => compilingPlugin(bundle, rollupHost))(undefined);
  return [compiler, linkChecker(bundle), decoding] as Plugin[];
}

/** Vite's build refuses to read UTF-16. */
const decoding: Plugin = {
  name: `${NAME}:decode`,
  apply: "build",
  load: {
    filter: { id: SOURCE_ID },
    handler(id) {
      const file = sourceFileOf(id);
      const bytes = file === undefined ? undefined : readFileSync(file);
      return bytes?.subarray(0, 4).includes(0) ? decode(bytes) : undefined;
    },
  },
};

/** Each worker is a build of its own, from the page's program. */
function workerPlugins(programs: Programs): Plugin[] {
  return compiling(new Bundle(programs));
}

/** Shared memory needs both. Those in `server.headers` are set later, and so win. */
const isolate: Connect.NextHandleFunction = (_request, response, next) => {
  response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
  response.setHeader("Cross-Origin-Embedder-Policy", "require-corp");
  next();
};
