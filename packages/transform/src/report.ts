/** What `tstm explain` shows of one file. Plain data; lines and columns count from 1. */
export interface FileReport {
  readonly regions: RegionReport[];
  readonly merges: MergeReport[];
}

/** A loop, or a sequence of statements with several blocks. */
export interface MergeReport {
  readonly kind: "loop" | "sequence";
  readonly line: number;
  readonly column: number;
  readonly merged: boolean;
  /** Merged loops only: the turns in one transaction. */
  readonly factor?: number | "dynamic";
  /** If merged: where its blocks are, as `file:line`. */
  readonly blocks?: string[];
  /** If not: why. */
  readonly reason?: string;
}

/** An atomic block, or a function that a block can reach. */
export interface RegionReport {
  readonly kind: "block" | "function";
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** Blocks only. "readOnly" also where the compiler inferred it. */
  readonly mode?: "normal" | "readOnly" | "elastic" | "irrevocable";
  readonly accesses: AccessReport[];
}

export interface AccessReport {
  readonly line: number;
  readonly column: number;
  /** The source expression. */
  readonly text: string;
  /** What it became, such as TM_GTE. */
  readonly primitive: string;
  readonly lifted: boolean;
  /** For a comparison or an increment that was not lifted: why not. */
  readonly reason?: string;
}
