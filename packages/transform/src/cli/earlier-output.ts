// Tells earlier output from the user's own files, by a record in the output folder.
import { readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "../project/input-error.js";
import { contentOf, digest } from "../project/inputs.js";
import { isFile } from "../project/probes.js";

const RECORD = ".tstm-output.json";

/** `files` and the record of them. Refuses to replace anything that is not earlier output, as it was written. */
export function withRecord(folder: string, files: ReadonlyMap<string, Buffer>): Map<string, Buffer> {
  // Other commands may have written to this folder too.
  const digests = new Map(readRecord(folder).filter(([name]) => isFile(join(folder, name))));
  for (const [path, content] of files) {
    const name = relative(folder, path).replaceAll(sep, "/");
    const [present, written, wanted] = [contentOf(path), digests.get(name), digest(content)];
    if (present !== undefined && present !== written && present !== wanted) {
      const cause = written === undefined ? "is not tstm's output" : "has been edited since tstm wrote it";
      throw new InputError(`--out would overwrite ${displayPath(path)}, which ${cause}; move or delete it`);
    }
    digests.set(name, wanted);
  }
  const record = JSON.stringify(Object.fromEntries([...digests].sort()), undefined, 2);
  return new Map(files).set(join(folder, RECORD), Buffer.from(`${record}\n`));
}

/** A record that cannot be read vouches for nothing. */
function readRecord(folder: string): [name: string, digest: unknown][] {
  try {
    return Object.entries(JSON.parse(readFileSync(join(folder, RECORD), "utf8")));
  } catch {
    return [];
  }
}
