import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { resolve } from "node:path";
import { isatty } from "node:tty";
import type { Flags } from "../options.js";
import { InputError } from "../project/input-error.js";
import { kindOf } from "../project/probes.js";
import { loaderUrl } from "../register/loader-url.js";
import { PARENT_VARIABLE } from "../register/parent.js";

const SIGNALS = (["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR2"] as const).filter(
  (name) => name in constants.signals,
);

/** Runs `file` in a child process under the loader, and ends as that does. */
export async function run(file: string, args: readonly string[], flags: Flags): Promise<number> {
  const kind = kindOf(file);
  if (kind !== "file")
    throw new InputError(kind === "folder" ? `${file} is a folder, not a file` : `cannot find ${file}`);

  const nodeArgs = [...process.execArgv, "--enable-source-maps", "--import", loaderUrl(flags)];
  const env = { ...process.env, [PARENT_VARIABLE]: String(process.pid) };
  const child = spawn(process.execPath, [...nodeArgs, resolve(file), ...args], { stdio: "inherit", env });

  const forward = (signal: NodeJS.Signals): void => {
    // A terminal sends these two to the child itself, and programs take a second Ctrl-C as "stop cleaning up".
    const fromKeyboard = (signal === "SIGINT" || signal === "SIGQUIT") && isatty(0);
    if (!fromKeyboard) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, forward);
  const [code, fatalSignal] = (await once(child, "exit")) as [number, null] | [null, NodeJS.Signals];
  for (const signal of SIGNALS) process.off(signal, forward);

  if (fatalSignal === null) return code;
  process.kill(process.pid, fatalSignal);
  // Node survives a few signals; a shell would report this code.
  return 128 + constants.signals[fatalSignal];
}
