// The network that the workers share, and improve by adding, removing or reversing one edge at a time.
import { atomic, Shared, SharedArray } from "tstm";
import { sum } from "../support/numbers.js";
import type { Parents, Records } from "./records.js";
import { scoreFamily } from "./score.js";

/** A smaller gain may be rounding, and two changes could then undo each other for ever. */
const LEAST_GAIN = 1e-4;

/** New parents for a variable, and its score with them. */
interface Family {
  readonly variable: Variable;
  readonly parents: readonly number[];
  readonly score: number;
}

class Variable extends Shared {
  readonly parents: SharedArray<number> = SharedArray.of();

  constructor(
    readonly id: number,
    public score: number,
  ) {
    super();
  }

  /** What it would be with `other` added to its parents, or removed if it is one. */
  toggling(other: number, records: Records): Family {
    const others = this.parents.filter((parent) => parent !== other);
    const parents = others.length < this.parents.length ? others : [...others, other];
    return { variable: this, parents, score: scoreFamily(records, this.id, parents) };
  }
}

function gainOf(change: readonly Family[]): number {
  return sum(change.map(({ variable, score }) => score - variable.score));
}

export class Network extends Shared {
  score: number;
  turns: number = 0;
  private readonly variables: SharedArray<Variable>;
  /** The search ends once every variable has had a turn since the last change. */
  private turnsLeft: number;

  constructor(records: Records) {
    super();
    this.variables = SharedArray.from(records.columns, (_, id) => new Variable(id, scoreFamily(records, id, [])));
    this.score = sum(this.variables.map((variable) => variable.score));
    this.turnsLeft = this.variables.length;
  }

  work(records: Records): void {
    for (let variable = this.takeTurn(); variable !== undefined; variable = this.takeTurn()) {
      this.improve(variable, records);
    }
  }

  parents(): Parents {
    return atomic(() => this.variables.map((variable) => variable.parents.slice()));
  }

  private takeTurn(): Variable | undefined {
    return atomic(() => {
      if (this.turnsLeft === 0) return undefined;
      this.turnsLeft--;
      return this.variables[this.turns++ % this.variables.length];
    });
  }

  /** One block, since two edges that are each harmless may close a cycle together. */
  private improve(variable: Variable, records: Records): void {
    atomic(() => {
      const changes: Family[][] = [];
      for (const other of this.variables) {
        if (other === variable) continue;
        const family = variable.toggling(other.id, records);
        changes.push([family]);
        if (variable.parents.includes(other.id)) changes.push([family, other.toggling(variable.id, records)]);
      }
      const best = changes
        .filter((change) => gainOf(change) > LEAST_GAIN)
        .sort((first, second) => gainOf(second) - gainOf(first))
        .find((change) => !this.closesCycle(change));
      if (best === undefined) return;
      this.score += gainOf(best);
      this.turnsLeft = this.variables.length;
      for (const { variable, parents, score } of best) {
        variable.parents.splice(0, variable.parents.length, ...parents);
        variable.score = score;
      }
    });
  }

  /** Whether a variable would be its own ancestor after the change. */
  private closesCycle(change: readonly Family[]): boolean {
    return change.some(({ variable, parents }) => {
      const ancestors = new Set(parents);
      for (const id of ancestors) {
        const changed = change.find((family) => family.variable.id === id);
        for (const parent of changed?.parents ?? this.variables[id].parents) ancestors.add(parent);
      }
      return ancestors.has(variable.id);
    });
  }
}
