// Reads text files whose lines are words and numbers, with errors that name the line.
import { readFileSync } from "node:fs";

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

export class Line {
  constructor(
    private readonly place: string,
    readonly words: readonly string[],
  ) {}

  fail(fault: string): never {
    throw new Error(`${this.place}: ${fault}.`);
  }

  /** The word at this position, as a whole number from `least` to `most`. */
  whole(at: number, least: number, most: number): number {
    const value = this.decimal(at);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const expected = least === most ? least : `a whole number from ${least} to ${most}`;
    return this.fail(`expected ${expected}, found ${this.quote(at)}`);
  }

  decimal(at: number): number {
    if (at >= this.words.length) this.fail("the line ends too early");
    if (!DECIMAL.test(this.words[at])) this.fail(`${this.quote(at)} is not a number`);
    return Number(this.words[at]);
  }

  quote(at: number): string {
    return JSON.stringify(this.words[at].slice(0, 20));
  }
}

/** The lines that hold more than a comment, which starts at `#`. */
export function readLines(file: string): Line[] {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    throw new Error(`cannot read ${file} (${(error as NodeJS.ErrnoException).code}).`, { cause: error });
  }
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    const words = line.split("#")[0].match(/\S+/g);
    return words === null ? [] : [new Line(`${file}:${index + 1}`, words)];
  });
}
