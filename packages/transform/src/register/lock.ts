import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statOf } from "../project/probes.js";
import { createCacheFolder } from "./cache-files.js";

const POLL_MS = 50;
/** Bounds the wait where a dead holder's process id has been reused. */
const LONGEST_HOLD_MS = 30_000;

/** Runs `action` after other holders of the lock file. The lock only avoids repeated work: where it fails, go without. */
export async function withLock<T>(path: string | undefined, action: () => Promise<T>): Promise<T> {
  const held = path !== undefined && (await acquire(path).catch(() => false));
  try {
    return await action();
  } finally {
    if (held) rmSync(path, { force: true });
  }
}

async function acquire(path: string): Promise<true> {
  createCacheFolder(dirname(path));
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: "wx" });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    if (isAbandoned(path)) rmSync(path, { force: true });
    else await sleep(POLL_MS);
  }
}

function isAbandoned(path: string): boolean {
  if (Math.abs(Date.now() - (statOf(path)?.mtimeMs ?? 0)) > LONGEST_HOLD_MS) return true;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(readFileSync(path, "utf8")), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
