// Sets of values that only grow, and the subset constraints among them.
import type { Value } from "./values.js";

type Listener = (value: Value) => void;

/** A cell with more objects than this, as in a helper that everything passes through, would make the work cubic. */
const MAX_OBJECTS = 96;

export class Graph {
  readonly #pending: (() => void)[] = [];

  /** `overflow` takes a value that a full cell turns away, and returns the one that stands for it. */
  constructor(readonly overflow: (value: Value) => Value) {}

  later(work: () => void): void {
    this.#pending.push(work);
  }

  /** Runs to the fixed point, and pauses now and then. */
  *solve(): Generator<void, void> {
    for (let steps = 1, work; (work = this.#pending.pop()); steps++) {
      work();
      if (steps % 1024 === 0) yield;
    }
  }
}

/** What a variable, a property or an expression may hold. */
export class Cell {
  readonly values: Value[];
  #listeners: (Listener | Cell)[] | undefined;
  #delivered: number;

  /** Without a graph, it is constant. */
  constructor(
    private readonly graph: Graph | undefined,
    ...values: Value[]
  ) {
    this.values = values;
    this.#delivered = values.length;
  }

  get isConstant(): boolean {
    return this.graph === undefined;
  }

  add(value: Value): void {
    const { values, graph } = this;
    if (values.includes(value)) return;
    if (values.length >= MAX_OBJECTS && value.canBeLost) return this.add(graph!.overflow(value));
    if (values.push(value) === this.#delivered + 1) graph!.later(() => this.#deliver());
  }

  #deliver(): void {
    while (this.#delivered < this.values.length) {
      const value = this.values[this.#delivered];
      // One that is added meanwhile has not had this value either.
      for (const listener of this.#listeners ?? []) {
        if (listener instanceof Cell) listener.add(value);
        else listener(value);
      }
      this.#delivered++;
    }
  }

  /** Calls `listener` once with each value, now or when it arrives. */
  each(listener: Listener): void {
    const count = this.#delivered;
    if (this.graph) (this.#listeners ??= []).push(listener);
    for (let index = 0; index < count; index++) listener(this.values[index]);
  }

  into(other: Cell): void {
    if (other === this || this.#listeners?.at(-1) === other) return;
    if (this.graph) (this.#listeners ??= []).push(other);
    for (let index = 0; index < this.#delivered; index++) other.add(this.values[index]);
  }
}

export const EMPTY = new Cell(undefined);
