// Names for blocks that survive edits elsewhere, and hashes that tell when a block itself has changed.
import { posix } from "node:path";
import { ts } from "ts-morph";
import type { BlockSource } from "../../../runtime/dist/profile-cells.js";
import type { Analysis } from "../analysis/analysis.js";
import type { Program } from "../analysis/program.js";
import { hasBody, walk } from "../analysis/syntax.js";
import { nameOfUnit } from "../analysis/units.js";
import { digest } from "../project/inputs.js";

const printer = ts.createPrinter({ removeComments: true });
const named = new WeakMap<Program, ReadonlyMap<ts.Node, BlockSource>>();

/** By the call of each block of the program. */
export function namedBlocks(analysis: Analysis): ReadonlyMap<ts.Node, BlockSource> {
  if (!named.has(analysis.program)) named.set(analysis.program, nameBlocks(analysis));
  return named.get(analysis.program)!;
}

/** From the file's package, so that neither the project's place nor the profile's matters. */
export function nameOfFile({ fileName }: ts.SourceFile, program: Program): string {
  return posix.relative(program.packageOf(posix.dirname(fileName))?.folder ?? posix.dirname(fileName), fileName);
}

function nameBlocks({ program, units }: Analysis): Map<ts.Node, BlockSource> {
  const blocks = new Map<ts.Node, BlockSource>();
  const uses = new Map<string, number>();
  for (const tree of program.sources.toSorted((a, b) => (a.fileName < b.fileName ? -1 : 1))) {
    const file = nameOfFile(tree, program);
    walk(tree, (call) => {
      const block = units.blockAt(call);
      if (block === undefined) return;
      const given = units.literalOption(block.options, "name");
      const stem = given ?? `${file}:${functionsAround(call).join(".") || "(top level)"}`;
      const ordinal = (uses.get(stem) ?? 0) + 1;
      uses.set(stem, ordinal);
      const { line, character } = tree.getLineAndCharacterOfPosition(call.getStart());
      blocks.set(call, {
        name: given !== undefined && ordinal === 1 ? stem : `${stem}#${ordinal}`,
        file,
        line: line + 1,
        hash: hashOf(call),
        source: withoutIndent(tree.text.slice(call.getStart() - character, call.end)),
      });
    });
  }
  return blocks;
}

function functionsAround(node: ts.Node): string[] {
  const owner = ts.findAncestor(node.parent, hasBody);
  if (owner === undefined) return [];
  const name = nameOfUnit(owner);
  return [...functionsAround(owner), ...(name === "(anonymous)" ? [] : [name])];
}

/** Comments, layout and line ends do not count. */
function hashOf(call: ts.Node): string {
  const text = printer.printNode(ts.EmitHint.Expression, call, call.getSourceFile());
  return digest(text.replace(/\s+/g, "").replace(/,(?=[)\]}])/g, "")).slice(0, 16);
}

function withoutIndent(text: string): string {
  const [indent] = /^[ \t]*/.exec(text)!;
  const lines = text.split(/\r\n?|\n/);
  return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join("\n");
}
