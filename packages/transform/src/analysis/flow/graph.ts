// Sets of values that only grow, and the subset constraints among them.
import type { Value } from "./values.js";

type Listener = (value: Value) => void;

/** A cell with more objects than this, as in a helper that everything passes through, would make the work cubic. */
const CAPACITY = 48;
const LEAST_CAPACITY = 6;
/** The capacity is halved each time that the cells have been offered this many values for each cell of the source. */
const OFFERS_PER_CELL = 100;
const FREE_OFFERS = 1_000_000;

export class Graph {
  readonly #pending: (() => void)[] = [];
  capacity = CAPACITY;
  cells = 0;
  offers = 0;
  #allowance = 0;

  /** `lose` takes an object that a full cell gives up, and returns the open value that stands for it. */
  constructor(readonly lose: (value: Value) => Value) {}

  later(work: () => void): void {
    this.#pending.push(work);
  }

  /** Runs to the fixed point, and pauses now and then. */
  *solve(): Generator<void, void> {
    this.#allowance ||= FREE_OFFERS + OFFERS_PER_CELL * this.cells;
    for (let steps = 1, work; (work = this.#pending.pop()); steps++) {
      work();
      if (this.offers > this.#allowance)
        [this.offers, this.capacity] = [0, Math.max(this.capacity >> 1, LEAST_CAPACITY)];
      if (steps % 1024 === 0) yield;
    }
  }
}

/** What a variable, a property or an expression may hold. */
export class Cell {
  readonly values: Value[];
  #listeners: (Listener | Cell)[] | undefined;
  #delivered: number;
  #hasUnseen = false;

  /** Without a graph, it is constant. */
  constructor(
    private readonly graph: Graph | undefined,
    ...values: Value[]
  ) {
    this.values = values;
    this.#delivered = values.length;
    if (graph) graph.cells++;
  }

  get isConstant(): boolean {
    return this.graph === undefined;
  }

  add(value: Value): void {
    const { values, graph } = this;
    graph!.offers++;
    if ((value.isLost && this.#hasUnseen) || values.includes(value)) return;
    if (values.length >= graph!.capacity && value.canBeLost) {
      // Cells further on are spared those that have not reached them yet.
      if (!this.#hasUnseen) for (const each of values) if (each.canBeLost) graph!.lose(each);
      return this.add(graph!.lose(value));
    }
    this.#hasUnseen ||= value.kind === "unseen";
    if (values.push(value) === this.#delivered + 1) graph!.later(() => this.#deliver());
  }

  #deliver(): void {
    while (this.#delivered < this.values.length) {
      const value = this.values[this.#delivered];
      // One that is added meanwhile has not had this value either.
      for (const listener of (this.#passesOn(value) && this.#listeners) || []) {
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
    for (let index = 0; index < count; index++) if (this.#passesOn(this.values[index])) listener(this.values[index]);
  }

  into(other: Cell): void {
    if (other === this || this.#listeners?.at(-1) === other) return;
    if (this.graph) (this.#listeners ??= []).push(other);
    for (let index = 0; index < this.#delivered; index++)
      if (this.#passesOn(this.values[index])) other.add(this.values[index]);
  }

  #passesOn({ isLost }: Value): boolean {
    return !(isLost && this.#hasUnseen);
  }
}

export const EMPTY = new Cell(undefined);
