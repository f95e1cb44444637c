// Rollup's plugin interface, which is Vite's too.
import { resolve } from "node:path";
import type { InputOption, RollupLog } from "rollup";
import { type Context, type Host, withSourceMap } from "./plugin.js";
import type { Problem } from "./problems.js";

export const rollupHost: Host = {
  report(context: Context, [first, ...others], warnings) {
    for (const warning of warnings) context.warn(logOf(warning, []));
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
    message: [message, ...notes, ...others.map(({ text }) => `\n${text}`)].join("\n"),
    ...(place && { loc: { file: place.file, line: place.line, column: place.column }, frame: place.frame }),
  };
}

export function entriesOf(input: InputOption, folder: string): string[] {
  return (typeof input === "string" ? [input] : Object.values(input)).map((entry) => resolve(folder, entry));
}
