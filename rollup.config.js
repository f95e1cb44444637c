// The runtime ships as one module behind thin faces. V8 folds a module's own constants into optimized code,
// but loads and checks an imported one every time, which would double the cost of a barrier.
import { readFileSync } from "node:fs";
import { constantBundle } from "./scripts/constant-bundle.js";
import { embeddedServer } from "./scripts/embedded-server.js";
import { startBundles } from "./scripts/start-bundles.js";

const exported = Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports).flatMap(
  (entry) => /runtime\/dist\/(.*)\.js$/.exec(entry.default ?? "")?.[1] ?? [],
);
const faces = [...exported, "profile-cells"].map((name) => `packages/runtime/build/${name}.js`);

const runtime = {
  input: faces,
  plugins: [embeddedServer, constantBundle],
  // The barriers and the objects that they hand out refer to each other, but only from inside functions.
  onwarn: (warning, warn) => warning.code === "CIRCULAR_DEPENDENCY" || warn(warning),
  output: {
    dir: "packages/runtime/dist",
    chunkFileNames: "[name].js",
    minifyInternalExports: false,
    // The profiler and the relaxed models stay behind their own faces, so that no other build loads them.
    manualChunks: (id, { getModuleInfo }) =>
      getModuleInfo(id).isEntry || /build[\\/](profile|relaxed)[\\/][\w-]+\.js$/.test(id) ? undefined : "core",
  },
};

export default [runtime, ...startBundles];
