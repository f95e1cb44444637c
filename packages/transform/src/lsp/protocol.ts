// What tstm adds to the Language Server Protocol. Only types, so that a client can share them. See docs/editor.md.
import type { Position, Range, TextDocumentIdentifier } from "vscode-languageserver";

export interface InitializationOptions {
  /** False leaves syntax errors to another server. */
  readonly syntaxErrors?: boolean;
  /** The client's command for a click on a lens. It gets the document's URI and the lens's position. */
  readonly lensCommand?: string;
}

export interface CompiledParams {
  readonly textDocument: TextDocumentIdentifier;
  /** The last pass to run. Default: all of them. */
  readonly pass?: string | null;
  /** Answer at once, with a draft if the whole project has not been analysed since the last edit. */
  readonly draft?: boolean;
}

export interface CompiledText {
  /** Of the document that was compiled. */
  readonly version: number;
  readonly code: string;
  /** If so, ask again without `draft` for the text that a build gives. */
  readonly isDraft: boolean;
  /** If so, `code` is a best effort, which a build would not make. */
  readonly hasSyntaxErrors: boolean;
}

export interface PassText {
  readonly name: string;
  readonly summary: string;
  /** Whether the text differs from that after the pass before. */
  readonly changes: boolean;
}

export interface PositionParams extends CompiledParams {
  readonly position: Position;
}

export interface CompiledPlace {
  readonly position: Position;
  /** All the code that comes from the same line of the source. */
  readonly ranges: Range[];
}

export interface Requests {
  "tstm/compiled": { params: CompiledParams; result: CompiledText };
  "tstm/passes": { params: CompiledParams; result: PassText[] };
  "tstm/compiledPosition": { params: PositionParams; result: CompiledPlace };
  "tstm/sourcePosition": { params: PositionParams; result: Position };
}

/** A notification with no parameters: a file has changed on disk, so any compiled text may have too. */
export type Outdated = "tstm/outdated";
