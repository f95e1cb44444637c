// Leads from a place in the source to its compiled code, and back.
import { allMappings, fromMap } from "@jridgewell/gen-mapping";
import type { ts } from "ts-morph";
import type { Position, Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Output } from "../pipeline.js";
import { documentOf, plainDocument, rangeIn } from "./positions.js";
import type { CompiledPlace } from "./protocol.js";

/** A stretch of the compiled code, and the offset that it comes from. */
interface Segment {
  readonly start: number;
  readonly end: number;
  readonly origin: number;
}

const LINE_BREAKS = /\r\n|[\r\n\u2028\u2029]/g;

export class PositionMap {
  readonly #source: TextDocument;
  readonly #compiled: TextDocument;
  /** In the compiled code's order. Undefined if that is the source. */
  readonly #segments: readonly Segment[] | undefined;

  constructor(tree: ts.SourceFile, output: Output) {
    this.#source = documentOf(tree);
    this.#compiled = plainDocument(output.code);
    this.#segments = output.map && segmentsOf(tree, output);
  }

  toCompiled(position: Position): CompiledPlace {
    const offset = this.#source.offsetAt(position);
    const [lineStart, lineEnd] = [0, 1].map((step) =>
      this.#source.offsetAt({ line: position.line + step, character: 0 }),
    );
    if (this.#segments === undefined) {
      const end = lineStart + this.#source.getText().slice(lineStart, lineEnd).trimEnd().length;
      return { position: this.#source.positionAt(offset), ranges: [rangeIn(this.#source, lineStart, end)] };
    }
    const ofLine = this.#segments.filter(({ origin }) => origin >= lineStart && origin < lineEnd);
    const nearest = nearestTo(offset, ofLine.length > 0 ? ofLine : this.#segments);
    const target = nearest ? nearest.start + this.#copiedPart(nearest, offset - nearest.origin) : 0;
    return { position: this.#compiled.positionAt(target), ranges: this.#rangesOf(ofLine) };
  }

  toSource(position: Position): Position {
    const offset = this.#compiled.offsetAt(position);
    if (this.#segments === undefined) return this.#source.positionAt(offset);
    const segment = this.#segments.find(({ end }) => end > offset) ?? this.#segments.at(-1);
    return this.#source.positionAt(segment ? segment.origin + this.#copiedPart(segment, offset - segment.start) : 0);
  }

  /** `length`, if so much of the segment is the source's own text, and otherwise 0. */
  #copiedPart({ start, origin }: Segment, length: number): number {
    const copied = this.#source.getText().slice(origin, origin + length);
    return length > 0 && this.#compiled.getText().startsWith(copied, start) ? length : 0;
  }

  #rangesOf(segments: readonly Segment[]): Range[] {
    const code = this.#compiled.getText();
    const runs: [start: number, end: number][] = [];
    for (const { start, end } of segments) {
      if (runs.at(-1)?.[1] === start) runs.at(-1)![1] = end;
      else runs.push([start, end]);
    }
    return runs.map(([start, end]) => rangeIn(this.#compiled, start, start + code.slice(start, end).trimEnd().length));
  }
}

/** The first of those that start last at or before the offset, or else the one that starts soonest after it. */
function nearestTo(offset: number, segments: readonly Segment[]): Segment | undefined {
  const distance = ({ origin }: Segment): number => (origin <= offset ? offset - origin : origin + 1);
  return segments.reduce<Segment | undefined>(
    (best, segment) => (best && distance(best) <= distance(segment) ? best : segment),
    undefined,
  );
}

function segmentsOf(tree: ts.SourceFile, { code, map }: Output): Segment[] {
  const breaks = [...code.matchAll(LINE_BREAKS)];
  const lineStarts = [0, ...breaks.map(({ index, 0: text }) => index + text.length)];
  const mappings = allMappings(fromMap(map as Parameters<typeof fromMap>[0]));
  return mappings.map(({ generated: { line, column }, original }, index) => {
    const next = mappings[index + 1]?.generated;
    return {
      start: lineStarts[line - 1] + column,
      end: next?.line === line ? lineStarts[line - 1] + next.column : (breaks[line - 1]?.index ?? code.length),
      origin: tree.getLineStarts()[original!.line - 1] + original!.column,
    };
  });
}
