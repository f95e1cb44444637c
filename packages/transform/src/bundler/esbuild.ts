import { basename, resolve } from "node:path";
import type { BuildOptions, Metafile, OnEndResult, OnLoadResult, PartialMessage, Plugin, PluginBuild } from "esbuild";
import { createEsbuildPlugin } from "unplugin";
import { Bundle } from "./bundle.js";
import { checkLink } from "./links.js";
import { compilingPlugin, type Host, NAME, refuseOptions, withSourceMap } from "./plugin.js";
import type { Problem } from "./problems.js";
import { SOURCE_ID, sourceFileOf } from "./source-file.js";

/** Compiles atomic blocks and shared classes. Its options are those in tsconfig.json. */
export default function tstm(...none: []): Plugin {
  refuseOptions(none);
  return { name: NAME, setup };
}

const host: Host = {
  report(context, errors, warnings) {
    for (const problem of errors) context.error({ message: problem.message, meta: problem });
    for (const problem of warnings) context.warn({ message: problem.message, meta: problem });
  },
  deliver(_context, { file, original, diagnostics }, output) {
    if (output) return withSourceMap(output, encodeURIComponent(basename(file)), original);
    // Without code, its warnings would be put off to the end of the build.
    return diagnostics.length > 0 ? original : undefined;
  },
};

async function setup(build: PluginBuild): Promise<void> {
  const bundle = new Bundle();
  const folder = build.initialOptions.absWorkingDir ?? process.cwd();
  let watched: Set<string>;

  /** Adds what unplugin has no words for. */
  function complete(result: OnLoadResult): OnLoadResult {
    const watchFiles = bundle.programs.watchedFiles.filter((file) => !watched.has(file) && watched.add(file));
    return { ...result, watchFiles, errors: result.errors?.map(messageOf), warnings: result.warnings?.map(messageOf) };
  }

  build.initialOptions.metafile = true;
  build.onStart(() => {
    bundle.programs.setEntries(entriesOf(build.initialOptions).map((entry) => resolve(folder, entry)));
    bundle.start();
    watched = new Set();
  });
  build.onEnd(({ metafile }) => metafile && checkInputs(metafile, bundle, folder));
  const plugin = createEsbuildPlugin(() => ({
    ...compilingPlugin(bundle, host),
    esbuild: { onLoadFilter: SOURCE_ID },
  }));
  await plugin(undefined).setup({
    ...build,
    onLoad: (options, load) =>
      build.onLoad(options, async (file) => {
        const result = await load(file);
        return result && complete(result);
      }),
  });
}

function messageOf(plain: PartialMessage): PartialMessage {
  const { message, notes, place } = plain.detail as Problem;
  const bytes = (start: number, end: number): number => Buffer.byteLength(place!.lineText.slice(start, end));
  return {
    text: message,
    notes: notes.map((text) => ({ text })),
    location: place && {
      file: place.file,
      namespace: "file",
      line: place.line,
      column: bytes(0, place.column),
      length: bytes(place.column, place.column + place.length),
      lineText: place.lineText,
    },
  };
}

function entriesOf({ entryPoints = [] }: BuildOptions): string[] {
  return Object.values(entryPoints).map((entry: string | { in: string }) =>
    typeof entry === "string" ? entry : entry.in,
  );
}

function checkInputs({ inputs }: Metafile, bundle: Bundle, folder: string): OnEndResult {
  const sources = Object.keys(inputs).flatMap((input) => sourceFileOf(resolve(folder, input)) ?? []);
  const bypassed = bundle.findBypassed(sources.filter((file) => !bundle.has(file)));
  const warnings = Object.entries(inputs).flatMap(([input, { imports }]) => {
    const module = bundle.givenFor(resolve(folder, input));
    return imports.flatMap(
      ({ original, path }) => (module && original && checkLink(module, original, resolve(folder, path))) || [],
    );
  });
  return { errors: bypassed ? [{ text: bypassed }] : [], warnings: warnings.map((text) => ({ text })) };
}
