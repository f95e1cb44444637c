// Each bundler's own API, behind one shape. They build `main.ts` into `out/main.mjs`, and leave the runtime out.
import * as esbuild from "esbuild";
import * as rollup from "rollup";
import forEsbuild from "tstm/esbuild";
import forRollup from "tstm/rollup";
import forVite from "tstm/vite";
import forWebpack from "tstm/webpack";
import * as vite from "vite";
import webpack from "webpack";
import type { Sandbox } from "../../hosts/support/sandbox.js";

/** Each message has its place, as `file:line:column` with columns from 1. */
export interface Report {
  readonly errors: string[];
  readonly warnings: string[];
}

/** Watches until the returned function is called, and reports each build. `extra` adds to the bundler's options. */
export type Driver = (project: Sandbox, onBuilt: (report: Report) => void, extra?: object) => Promise<() => unknown>;

const EXTERNAL = ["tstm", "tstm/abi"];

function describeLog({ loc, message }: Pick<rollup.RollupLog, "loc" | "message">): string {
  return loc ? `${loc.file}:${loc.line}:${loc.column + 1} ${message}` : message;
}

async function followRollup(
  start: (onwarn: (log: rollup.RollupLog) => void) => Promise<rollup.RollupWatcher>,
  onBuilt: (report: Report) => void,
): ReturnType<Driver> {
  const report: Report = { errors: [], warnings: [] };
  const watcher = await start((log) => report.warnings.push(describeLog(log)));
  watcher.on("event", (event) => {
    if (event.code === "ERROR") report.errors.push(...(event.error.errors ?? [event.error]).map(describeLog));
    if (event.code === "END") onBuilt({ errors: report.errors.splice(0), warnings: report.warnings.splice(0) });
  });
  return () => watcher.close();
}

export function webpackOptions(project: Sandbox): webpack.Configuration {
  return {
    mode: "development",
    devtool: false,
    target: "node20",
    context: project.folder,
    entry: "./main.ts",
    externals: EXTERNAL,
    experiments: { outputModule: true },
    output: { path: project.path("out"), module: true },
    resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
    plugins: [forWebpack()],
  };
}

export const drivers = {
  vite: (project, onBuilt, extra) =>
    followRollup(async (onwarn) => {
      const rollupOptions = { external: EXTERNAL, onwarn, output: { entryFileNames: "main.mjs" } };
      const build = { ssr: "main.ts", outDir: "out", emptyOutDir: false, watch: {}, rollupOptions };
      const config = { root: project.folder, configFile: false, logLevel: "silent", plugins: [forVite()], build };
      return vite.build({ ...config, ...extra });
    }, onBuilt),

  rollup: (project, onBuilt, extra) =>
    followRollup(async (onwarn) => {
      const files = { input: project.path("main.ts"), output: { file: project.path("out/main.mjs") } };
      return rollup.watch({ ...files, external: EXTERNAL, onwarn, plugins: [forRollup()], ...extra });
    }, onBuilt),

  async esbuild(project, onBuilt, { plugins = [forEsbuild()], ...extra } = {}) {
    const describe = ({ location: at, text, notes }: esbuild.Message): string =>
      [at ? `${at.file}:${at.line}:${at.column + 1} ${text}` : text, ...notes.map((note) => note.text)].join("\n");
    const onEnd = ({ errors, warnings }: esbuild.BuildResult): void =>
      onBuilt({ errors: errors.map(describe), warnings: warnings.map(describe) });
    const context = await esbuild.context({
      absWorkingDir: project.folder,
      entryPoints: ["main.ts"],
      outfile: "out/main.mjs",
      bundle: true,
      format: "esm",
      external: EXTERNAL,
      logLevel: "silent",
      plugins: [...plugins, { name: "report", setup: (build) => build.onEnd(onEnd) }],
      ...extra,
    });
    await context.watch();
    return () => context.dispose();
  },

  async webpack(project, onBuilt, extra) {
    const compiler = webpack({ ...webpackOptions(project), ...extra });
    compiler.watch({}, (error, stats) => {
      const { errors = [error!], warnings = [] } = stats?.toJson("errors-warnings") ?? {};
      onBuilt({ errors: errors.map(({ message }) => message), warnings: warnings.map(({ message }) => message) });
    });
    return () => new Promise((resolve) => compiler.close(resolve));
  },
} satisfies Record<string, Driver>;

/** One build, after which the bundler is closed. */
export async function buildOnce(driver: Driver, project: Sandbox, extra?: object): Promise<Report> {
  let closing!: ReturnType<Driver>;
  const report = await new Promise<Report>((resolve, reject) =>
    (closing = driver(project, resolve, extra)).catch(reject),
  );
  await (
    await closing
  )();
  return report;
}
