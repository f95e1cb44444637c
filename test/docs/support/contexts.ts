// A block with no import is a fragment. It is compiled after these declarations, which the page takes for granted.

export const CONTEXTS: Record<string, string> = {
  "README.md": `
    import { Shared } from "tstm";
    import { TM_ABORT, TM_BEGIN, TM_END, TM_FIELD, TM_GTE, TM_INC, TM_INC_MINUS } from "tstm/abi";
    declare const from: Shared, to: Shared;`,
  "docs/coalescing.md": `
    import { atomic, SharedArray } from "tstm";
    import { TM_BATCH, TM_BATCH_END, TM_LOOP, TM_OVERDUE, TM_UNMERGE } from "tstm/abi";
    declare const orders: { item: number; count: number }[], stock: SharedArray<number>;
    declare const jobs: string[], queue: SharedArray<string>, n: number;
    let handled = 0, sum = 0;
    const step = () => 1;`,
  "docs/editor.md": `
    import { afterCommit } from "tstm";
    declare const from: { balance: number };`,
  "docs/engines.md": `
    import { configure } from "tstm";`,
  "docs/expert.md": `
    import { atomic, Shared, SharedArray, SharedSet } from "tstm";
    import { abstractNested, boost, openNested, privatize, release } from "tstm/expert";
    class Link extends Shared { key = 0; next: Link | null = null; }
    class Office extends Shared { issued = 0; returned = SharedArray.of<number>(); }
    declare const list: Link, node: Link, office: Office, statistics: SharedSet<string>, word: string;
    declare const grid: SharedArray<number>, samples: SharedArray<number>, taken: Int32Array;
    declare const key: number, index: number, seat: number;
    const insert = (list: Link, key: number) => void (list.key = key);
    const record = (words: SharedSet<string>, word: string) => words.size < words.add(word).size;`,
  "docs/language.md": `
    import { atomic, orElse, SharedQueue } from "tstm";
    declare const urgent: SharedQueue<string>, normal: SharedQueue<string>;`,
};
