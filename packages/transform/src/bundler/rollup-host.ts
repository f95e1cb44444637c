// Rollup's plugin interface, which is Vite's too.
import { resolve } from "node:path";
import type { InputOption, Plugin, RollupLog } from "rollup";
import type { Bundle } from "./bundle.js";
import { analysedTarget, checkLink } from "./links.js";
import { type Context, type Host, NAME, withSourceMap } from "./plugin.js";
import type { Problem } from "./problems.js";

export const rollupHost: Host = {
  report(context: Context, [first, ...others], warnings) {
    // Vite's build prints a warning's message and nothing else.
    const isViteBuild = (context as { environment?: { mode: string } }).environment?.mode === "build";
    for (const warning of warnings) context.warn(isViteBuild ? warning.text : logOf(warning, []));
    // It throws, so the first error has to carry the others.
    if (first) context.error(logOf(first, others));
  },

  deliver(_context, module, output) {
    const meta = { tstm: { version: module.version } };
    const effects = module.definesClass && { moduleSideEffects: true };
    return { ...(output && withSourceMap(output, module.file, module.original)), ...effects, meta } as { code: string };
  },
};

function logOf({ message, notes, place }: Problem, others: readonly Problem[]): RollupLog {
  return {
    message: [message, ...notes, ...others.map(({ text }) => `also ${text.split("\n", 1)[0]}`)].join("\n"),
    ...(place && { loc: { file: place.file, line: place.line, column: place.column }, frame: place.frame }),
  };
}

/** Only looks on: it resolves nothing. */
export function linkChecker(bundle: Bundle): Plugin {
  return {
    name: `${NAME}:links`,
    resolveId: {
      order: "pre",
      async handler(specifier, importer, options) {
        const module = bundle.givenFor(importer);
        if (!module || analysedTarget(module, specifier) === undefined) return null;
        const resolved = await this.resolve(specifier, importer, { ...options, skipSelf: true });
        const warning = resolved && checkLink(module, specifier, resolved.id);
        if (warning) this.warn(warning);
        return null;
      },
    },
  };
}

export function entriesOf(input: InputOption, folder: string): string[] {
  return (typeof input === "string" ? [input] : Object.values(input)).map((entry) => resolve(folder, entry));
}
