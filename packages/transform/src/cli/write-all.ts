import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { causeOf, InputError } from "../project/input-error.js";
import { kindOf, statOf } from "../project/probes.js";

/** Writes all of `files` or none: each is staged beside its place, and moved only once all are. Skips what is current. */
export function writeAll(files: ReadonlyMap<string, Buffer>): void {
  const staged = new Map<string, string>();
  const created: string[] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      const kind = kindOf(path);
      if (kind === "folder") throw new Error("it is a folder");
      if (kind === "file" && readFileSync(path).equals(content)) continue;
      const firstNewFolder = mkdirSync(dirname(path), { recursive: true });
      const temporary = join(dirname(path), `.tstm-${process.pid}-${staged.size}.tmp`);
      created.push(firstNewFolder ?? temporary);
      staged.set(path, temporary);
      writeFileSync(temporary, content);
      // A script stays executable.
      if (kind === "file") chmodSync(temporary, statOf(path)!.mode);
    }
    for (const [path, temporary] of staged) {
      current = path;
      renameSync(temporary, path);
    }
  } catch (error) {
    for (const path of created) if (kindOf(path) !== "missing") rmSync(path, { recursive: true });
    throw new InputError(`cannot write ${displayPath(current)}: ${causeOf(error)}`);
  }
}
