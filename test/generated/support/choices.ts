/** Turns a list of numbers from fast-check into decisions. */
export class Choices {
  #next = 0;
  #names = 0;

  constructor(private readonly numbers: readonly number[]) {}

  below(limit: number): number {
    const round = Math.floor(this.#next / this.numbers.length);
    return (this.numbers[this.#next++ % this.numbers.length] >>> (round % 16)) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** One of the words of `text`. */
  word(text: string): string {
    return this.pick(text.split(" "));
  }

  /** A maker that is `false` is not on offer. */
  oneOf(...makers: (false | (() => string))[]): string {
    return this.pick(makers.filter((maker) => maker !== false))();
  }

  name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }
}
