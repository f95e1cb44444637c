import { displayPath } from "../diagnostics/format.js";
import type { Flags } from "../options.js";
import { Inputs } from "../project/inputs.js";
import { compileProgram } from "../project/program.js";
import type { AccessReport, MergeReport, RegionReport } from "../report.js";
import { givenFile } from "./given-files.js";
import { refuseMissingImports } from "./missing-imports.js";
import { printDiagnostics } from "./print.js";

/** Prints the report of one file; its diagnostics go to standard error. */
export function explain(path: string, json: boolean, flags: Flags): number {
  const inputs = new Inputs();
  const { realPath } = givenFile(path, inputs);
  const program = compileProgram({ roots: [realPath], flags, inputs });
  refuseMissingImports(program, [realPath]);
  const passed = printDiagnostics(program, [realPath], process.stderr);
  const { report } = program.compiled(realPath);
  const file = displayPath(realPath);

  if (json) console.log(JSON.stringify({ file, ...report }, undefined, 2));
  else {
    const parts = report.regions.map((region) => describeRegion(file, region));
    if (parts.length === 0) parts.push(`${file} has no atomic block, and no function that one reaches`);
    if (report.merges.length > 0) parts.push(report.merges.map((merge) => describeMerge(file, merge)).join("\n"));
    console.log(parts.join("\n\n"));
  }
  return passed ? 0 : 1;
}

function describeRegion(file: string, { kind, name, line, column, mode, accesses }: RegionReport): string {
  const heading = `${file}:${line}:${column} ${kind} ${name}${mode && mode !== "normal" ? ` (${mode})` : ""}`;
  const placeWidth = accesses.reduce((width, access) => Math.max(width, placeOf(access).length), 0);
  const primitiveWidth = accesses.reduce((width, { primitive }) => Math.max(width, primitive.length), 0);
  const rows = accesses.map((access) => {
    const note = access.lifted ? "  (lifted)" : access.reason ? `  (not lifted: ${access.reason})` : "";
    const text = access.text.replace(/\s+/g, " ");
    return `  ${placeOf(access).padEnd(placeWidth)}  ${access.primitive.padEnd(primitiveWidth)}  ${text}${note}`;
  });
  return [heading, ...(rows.length > 0 ? rows : ["  no shared access of its own"])].join("\n");
}

function describeMerge(file: string, { kind, line, column, merged, factor, blocks, reason }: MergeReport): string {
  const turns = factor === "dynamic" ? "1 to 16 turns, chosen as it runs, of " : factor ? `${factor} turns of ` : "";
  return `${file}:${line}:${column} ${kind}: ${merged ? `merges ${turns}${blocks!.join(", ")}` : `not merged: ${reason}`}`;
}

function placeOf({ line, column }: AccessReport): string {
  return `${line}:${column}`;
}
