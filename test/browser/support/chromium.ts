import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

export const ADVICE = "Chromium was not found. Install it, or set TSTM_CHROMIUM to its executable.";

export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.TSTM_CHROMIUM || onPath.find((path) => existsSync(path));
}

/** Whether to skip `tests` for want of a browser. If so, it says so. */
export function skipsBrowser(tests: string): boolean {
  const isSkipped = findChromium() === undefined && !process.env.TSTM_REQUIRE_BROWSER;
  // Not through `console`, whose output vitest may hold back for a file in which nothing ran.
  if (isSkipped) process.stderr.write(`\nSKIPPED: ${tests}. ${ADVICE}\n\n`);
  return isSkipped;
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (executablePath === undefined) throw new Error(`TSTM_REQUIRE_BROWSER is set, but ${ADVICE}`);
  // The tests need loopback only, so Chromium's own services get no names resolved.
  const args = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath, args });
}
