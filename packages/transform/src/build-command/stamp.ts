// `tsc -b` skips a project whose own files are older than its record. What else tstm's output depends on goes in there.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { ts } from "ts-morph";
import { summaryIn } from "../analysis/library/summary.js";
import type { Flags } from "../options.js";
import { contentOf, digest, type Inputs } from "../project/inputs.js";
import { ownManifest } from "../project/own-package.js";
import type { TscFile, TscProgram } from "../tsc/internals.js";

interface Stamp {
  /** Of tstm's version and the flags. */
  readonly settings: string;
  /** The digests of files, by their paths from the record. */
  readonly inputs: Record<string, string | undefined>;
}

/** How tsc begins a record, whose name is the user's choice. */
const RECORD = /^\{"(?:fileNames|root)":\[/;

function settingsOf(flags: Flags): string {
  return digest(JSON.stringify([readFileSync(ownManifest, "utf8"), flags]));
}

/** Call it once a builder has the program. */
export function stampBuildInfo(program: TscProgram, read: Inputs, flags: Flags): void {
  const record = ts.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
  const { getBuildInfo } = program;
  if (record === undefined || getBuildInfo === undefined) return;
  // tsc itself follows the projects that this one references.
  const libraries = (program.getSourceFiles() as TscFile[]).filter(
    (file) => !program.getRedirectFromOutput(file.resolvedPath) && summaryIn(file),
  );
  const others = read.observations.filter(({ probe }) => probe === "content");
  const paths = [...libraries.map(({ fileName }) => fileName), ...others.map(({ path }) => path)];
  const inputs = Object.fromEntries(paths.map((path) => [relative(dirname(record), path), contentOf(path)]));
  const tstm: Stamp = { settings: settingsOf(flags), inputs };
  program.getBuildInfo = () => ({ ...getBuildInfo(), tstm });
}

/** Shows a record whose stamp is absent or out of date as another compiler's, so that its project is built anew. */
export function distrustingStaleRecords(system: ts.System, flags: Flags): ts.System {
  function readFile(path: string, encoding?: string): string | undefined {
    const text = system.readFile(path, encoding);
    const record = text !== undefined && RECORD.test(text) ? parsed(text) : undefined;
    if (record?.version === undefined) return text;
    const isCurrent =
      record.tstm?.settings === settingsOf(flags) &&
      Object.entries(record.tstm.inputs).every(([name, known]) => contentOf(resolve(dirname(path), name)) === known);
    return isCurrent ? text : JSON.stringify({ ...record, version: `${record.version} with other inputs to tstm` });
  }
  return { ...system, readFile };
}

function parsed(text: string): { version?: string; tstm?: Stamp } | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
