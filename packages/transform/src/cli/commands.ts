import { Command } from "commander";
import { readFileSync } from "node:fs";
import Module from "node:module";
import { ownManifest } from "../project/own-package.js";
import { addCompilerFlags, flagsOf } from "./flags.js";
import { reportingBadInput, reportOutputFault } from "./print.js";
import type { TransformSettings } from "./transform.js";

const { version, description } = JSON.parse(readFileSync(ownManifest, "utf8")) as Record<string, string>;
const tstm = new Command("tstm").description(description).version(version).enablePositionalOptions();

/** Each command imports its code when chosen, since `run` must start without loading the compiler. */
function command(usage: string, summary: string, action: (command: Command) => Promise<number>): Command {
  const added = addCompilerFlags(tstm.command(usage).description(summary));
  return added.action(async () => {
    const exitCode = await reportingBadInput(() => action(added));
    // After `run` has started a program, the exit code is that program's to set.
    if (exitCode !== 0) process.exitCode = exitCode;
  });
}

command("run <file> [args...]", "compile and run a program, its workers too", async (given) => {
  const { run } = await import("./run.bundle.js");
  await run(given.args[0], given.args.slice(1), flagsOf(given));
  return 0;
}).passThroughOptions();

command("transform <paths...>", "compile files and folders to TypeScript or JavaScript", async (given) => {
  const { transform } = await import("./transform.js");
  return transform(given.args, given.opts<TransformSettings>(), flagsOf(given));
})
  .option("--out <dir>", "write to this folder (default: one file, to standard output)")
  .option("--js", "strip types too")
  .option("--watch", "compile again after each change");

command("check <paths...>", "print diagnostics; exit with 1 on an error", async (given) => {
  const { check } = await import("./check.js");
  return check(given.args, flagsOf(given));
});

command("explain <file>", "show what each access in a block becomes, and why", async (given) => {
  const { explain } = await import("./explain.js");
  return explain(given.args[0], given.opts().json === true, flagsOf(given));
}).option("--json", "print the report as JSON");

command(
  "build",
  "compile a project as tsc does; it takes tsc's arguments, such as -p, -b and --watch",
  async (given) => {
    // As tsc does, from Node 22 on.
    (Module as { enableCompileCache?(): void }).enableCompileCache?.();
    const { build } = await import("../build-command/build.js");
    build(given.args, flagsOf(given));
    return 0;
  },
)
  .usage("[options] [tsc's arguments]")
  .allowUnknownOption()
  .allowExcessArguments();

command("profile <file> [args...]", "run a program, and write its profile and a report", async (given) => {
  const { profile } = await import("./profile.js");
  return profile(given.args[0], given.args.slice(1), flagsOf(given));
}).passThroughOptions();

command("lsp", "start the language server", async (given) => {
  const { serve } = await import("../lsp/server.js");
  serve(flagsOf(given));
  return 0;
})
  .option("--stdio", "talk over standard input and output (the default)")
  // Clients add arguments of their own, such as --node-ipc and --clientProcessId.
  .allowUnknownOption()
  .allowExcessArguments();

tstm.hook("preAction", async (_, chosen) => {
  if (chosen.name() === "run") return;
  process.stdout.on("error", reportOutputFault);
  const { preloadTypeScript } = await import("../register/preload-typescript.js");
  preloadTypeScript(chosen.name());
});

await tstm.parseAsync();
