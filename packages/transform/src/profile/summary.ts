// The profile in a terminal.
import { amount, duration, percent } from "./figures.js";
import { abortsOf, contendedFields, describeRun } from "./findings.js";
import type { Profile } from "./format.js";

const MAX_ROWS = 10;

export function summarize(profile: Profile): string {
  const blocks = profile.blocks.map((block) => [
    block.name,
    percent(block.share),
    amount(block.commits),
    duration(block.meanNs),
    ...[block.meanReads, block.meanWrites, abortsOf(block)].map(amount),
  ]);
  const fields = contendedFields(profile).map(({ field, aborts }) => [field, amount(aborts)]);
  return [
    `${profile.program}: ${describeRun(profile)}`,
    table(["block", "share", "commits", "mean", "reads", "writes", "aborts"], blocks),
    ...(fields.length > 0 ? [table(["contended field", "aborts"], fields)] : []),
  ].join("\n\n");
}

function table(heading: string[], body: string[][]): string {
  const printable = (cell: string): string => cell.replace(/\p{Cc}/gu, " ");
  const rows = [heading, ...body.slice(0, MAX_ROWS)].map((row) => row.map(printable));
  const widths = heading.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
  );
  return [...lines, ...(body.length > MAX_ROWS ? [`and ${body.length - MAX_ROWS} more`] : [])].join("\n");
}
