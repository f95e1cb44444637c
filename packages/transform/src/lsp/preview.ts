// Answers the requests for compiled text.
import { ErrorCodes, ResponseError } from "vscode-languageserver";
import { type Output, PASS_NAMES, type PassName } from "../pipeline.js";
import { PositionMap } from "./position-map.js";
import type { CompiledParams, CompiledText, PassText } from "./protocol.js";
import type { SourceView } from "./source-view.js";

const SUMMARIES: Record<PassName, string> = {
  coalesce: "runs loops and adjacent blocks in batches",
  classes: "lays out Shared classes",
  blocks: "turns each block into a loop of attempts",
  imports: "drops the imports of atomic and its kin",
  views: "keeps pointers and opens a loop's arrays once",
  conditions: "makes a whole condition one fact",
  comparisons: "lifts comparisons and tests of bits and of truth",
  writes: "turns assignments into writes and increments",
  reads: "turns the remaining accesses into reads",
  privateNames: "renames the #private members of Shared classes",
  handles: "turns an address into a handle where one is needed",
  sizes: "validates before a built-in that a torn value could make slow",
  ownState: "saves the thread's own state for an undo",
  boundaries: "guards calls into unseen code, and opens implicit transactions",
  addresses: "holds shared objects as addresses",
  prologues: "puts guards first in functions, loops and catches",
};

const positionMaps = new WeakMap<Output, PositionMap>();

export function compiledText(view: SourceView, params: CompiledParams, version: number): CompiledText {
  const { code } = view.output(passOf(params));
  return { version, code, isDraft: view.isDraft, hasSyntaxErrors: view.syntaxErrors().length > 0 };
}

export function passTexts(view: SourceView): PassText[] {
  const texts = [view.tree.text, ...PASS_NAMES.map((name) => view.output(name).code)];
  return PASS_NAMES.map((name, index) => ({
    name,
    summary: SUMMARIES[name],
    changes: texts[index] !== texts[index + 1],
  }));
}

export function positionMap(view: SourceView, params: CompiledParams): PositionMap {
  const output = view.output(passOf(params));
  if (!positionMaps.has(output)) positionMaps.set(output, new PositionMap(view.tree, output));
  return positionMaps.get(output)!;
}

export function passOf({ pass }: CompiledParams): PassName | undefined {
  if (pass === undefined || pass === null) return undefined;
  if (PASS_NAMES.includes(pass as PassName)) return pass as PassName;
  throw new ResponseError(
    ErrorCodes.InvalidParams,
    `There is no pass ${JSON.stringify(pass)}. The passes are ${PASS_NAMES.join(", ")}.`,
  );
}
