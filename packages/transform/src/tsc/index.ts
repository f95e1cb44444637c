// The plugin "tstm/tsc", for ts-patch.
import { PLUGIN_ENTRY } from "../project/plugin-options.js";
import { attach } from "./attach.js";
import type { Compiler, TscProgram } from "./internals.js";
import { isPretty, settingsFault } from "./tsc-diagnostics.js";

/** What ts-patch hands to a plugin. Only one that transforms sources is told the `library`. */
interface Extras {
  readonly ts?: Compiler;
  readonly library?: string;
}

/** A program transformer. Its parameters are typed loosely, as they come from the project's own TypeScript. */
export default function tstm<Program>(program: Program, _host: unknown, entry: unknown, extras: unknown): Program {
  const compiler = (extras as Extras | undefined)?.ts;
  if (compiler === undefined) return refuseEntry((entry ?? {}) as Extras);
  const given = program as TscProgram;
  const warn = compiler.createDiagnosticReporter(compiler.sys, isPretty(given.getCompilerOptions(), compiler.sys));
  attach(given, { compiler, flags: {}, runsPlugins: true, warn });
  return program;
}

/** A transformer of sources is called too late to fail a build in tsc's own way. */
function refuseEntry({ ts: compiler, library }: Extras): never {
  const message = `tstm's entry in "plugins" lacks "transformProgram"; write ${PLUGIN_ENTRY}`;
  if (compiler && library === "tsc") {
    compiler.createDiagnosticReporter(compiler.sys)(settingsFault(message));
    compiler.sys.exit(1);
  }
  throw new Error(message);
}
