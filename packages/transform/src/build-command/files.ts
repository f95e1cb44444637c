// How `tstm build` reads and writes, where tsc's own way would misread a file or leave half of one.
import { chmodSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ts } from "ts-morph";
import { decode } from "../project/decode.js";
import { causeOf } from "../project/input-error.js";
import { realPathOf, statOf } from "../project/probes.js";

export function withCarefulFiles(system: ts.System): ts.System {
  return { ...system, readFile, writeFile };
}

function readFile(path: string): string | undefined {
  try {
    return decode(readFileSync(path));
  } catch {
    return undefined;
  }
}

/** tsc answers a failure by making the folder and trying again, and then reports the message. */
function writeFile(path: string, text: string, hasMark?: boolean): void {
  const earlier = statOf(path);
  const target = earlier ? realPathOf(path) : path;
  const staged = earlier?.isFile() ? join(dirname(target), `.tstm-${process.pid}.tmp`) : target;
  try {
    writeFileSync(staged, hasMark ? `\ufeff${text}` : text);
    if (staged === target) return;
    chmodSync(staged, earlier!.mode);
    renameSync(staged, target);
  } catch (error) {
    if (statOf(staged)?.isFile()) rmSync(staged);
    throw new Error(causeOf(error), { cause: error });
  }
}
