// Runs a program in a process of its own, so that its counters can be had however it ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";
import type { Recording } from "../../../runtime/dist/profile-cells.js";
import type { Flags } from "../options.js";
import { isFile } from "../project/probes.js";
import type { RecordingRequest } from "./recorded-process.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function record(
  file: string,
  args: readonly string[],
  flags: Flags,
): Promise<{ exitCode: number; recording: Recording }> {
  const folder = mkdtempSync(join(tmpdir(), "tstm-profile-"));
  const request: RecordingRequest = {
    file,
    flags: { ...flags, coalesce: "off", profiling: true },
    final: join(folder, "final.json"),
    interim: join(folder, "interim.json"),
  };
  const entry = fileURLToPath(new URL("recorded-process.js", import.meta.url));
  const child = spawn(process.execPath, [...process.execArgv, entry, JSON.stringify(request), ...args], {
    stdio: "inherit",
  });
  // A terminal sends Ctrl-C to the program too.
  const forward = (signal: NodeJS.Signals): unknown => (signal === "SIGINT" && isatty(0)) || child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
    const saved = [request.final, request.interim].find(isFile);
    return {
      exitCode: code ?? 128 + constants.signals[signal],
      recording: saved ? (JSON.parse(readFileSync(saved, "utf8")) as Recording) : { cells: [], isTruncated: false },
    };
  } finally {
    for (const signal of SIGNALS) process.off(signal, forward);
    rmSync(folder, { recursive: true, force: true });
  }
}
