// A program is a module with classes, state and functions of its own, so that no other program's blocks instrument them.
import fc from "fast-check";
import { deeper, having, type Scope } from "./scope.js";
import { Statements } from "./statements.js";

/** The state is compared after each, so the first difference names the step at fault. */
const STEPS = 10;

const TOP: Scope = {
  constants: [],
  variables: ["x", "y"],
  cells: ["a", "a", "b", "current"],
  pointers: ["current"],
  functions: [],
  callsMethods: false,
  loops: [],
  returns: "never",
  mayThrow: false,
  isInBlock: false,
  isPure: false,
  room: 2,
};

class Programs extends Statements {
  classes(): string {
    const method = { ...TOP, cells: [...TOP.cells, "this", "this", "this"] };
    return `class Cell extends Shared {
static made = 0;
n: number;
m = ${this.literal()};
#secret = ++Cell.made;
maybe?: number;
flag = false;
text = "t";
label = "1";
big = 5n;
mixed: number | string | bigint | boolean | null | undefined = 1;
next: Cell | null = null;
peer: Cell = this;
items = SharedArray.of(1, 2, ${this.literal()}, 4);
constructor(n: number) { super(); this.n = n; ${this.pick(["", "x++;", "this.m += note(n);"])} }
get size(): number { return ${this.pick(["this.#secret", "this.#secret + this.n", "this.#secret++", "note(this.#secret)", "y++ + this.m"])}; }
set size(value: number) { ${this.pick(["this.#secret = value", "this.#secret = this.n++ - value", "x += this.#secret = value"])}; }
get secret(): number { return this.#secret; }
bump(by: number): number { return this.#add(by); }
#add(by: number): number { return (this.${this.word("#secret n m")} += by); }
work${this.signatureAndBody(having(method, "variables", "this.#secret"))}
}
class Derived extends Cell {
#secret = this.m + 1;
${this.pick(["", "override m = 7;"])}
constructor(n: number, public extra = n * 2) { super(n + 1); }
override get size(): number { return super.size + this.#secret; }
override set size(value: number) { super.size = value; this.extra++; }
override work${this.signatureAndBody({ ...having(method, "functions", "super.work"), variables: ["x", "this.#secret", "this.extra"], room: 1 })}
}`;
  }

  step(scope: Scope): string {
    return this.oneOf(
      () => this.block(scope),
      () => this.statement(scope),
      () => this.loop(scope),
      () => `${this.block(deeper(scope))}\n${this.statement(deeper(scope, 2))}\n${this.block(deeper(scope))}`,
    );
  }

  program(): string {
    let scope = { ...TOP, callsMethods: true, room: 2 + this.below(2) };
    const functions = Array.from({ length: this.below(3) }, () => {
      const [text, extended] = this.function(scope);
      scope = extended;
      return text;
    });
    const main = { ...scope, room: 3 + this.below(2) };
    const steps = Array.from({ length: STEPS }, (_, step) => `${this.step(main)}\ncheck(${step});`).join("\n");
    const code = `let x = ${this.literal()} as number, y = 2;
const log: unknown[] = [], kept: (() => number)[] = [];
function note(value: number): number { log.push(value); return value; }
function follow(cell: Cell, steps: number): Cell { return steps > 1 && steps < 6 ? follow(cell.peer, steps - 1) : cell.next ?? cell; }
class Tally { n = 0; #hidden = 1; get hidden() { return this.#hidden; } set hidden(value) { this.#hidden = value; } }
${this.classes()}
const a = new Cell(${this.literal()}), b: Cell = new Derived(3), cells = SharedArray.of(a, b, new Cell(5), a);
const numbers = SharedArray.of(3, ${this.literal()}, 0, 1, 6), sharedMap = new SharedMap<number, number>([[1, 2]]);
const own = { n: 1, m: 2, inner: { n: 3 }, list: [4, 3, 2, 1], cell: b }, tally = new Tally(), list = [0, 1, 2, 3, 4];
const map = new Map([[0, 1], [1, 2]]), set = new Set([1, 0]), bytes = new Uint8Array(4), bag: Record<string, number> = { t: 1, é: 2 };
let current: Cell = b;
a.next = b.peer = cells[2];
a.peer = b;
${functions.join("\n")}
function check(step: number): void {
const late = kept.splice(0).slice(0, 8).map((get) => get());
record(step, { log: log.splice(0), late, x, y, a, b, current, cells, numbers, sharedMap, own, tally, hidden: tally.hidden, list, map, set, bytes, bag, made: Cell.made });
}
${this.oneIn(2) ? steps : `function main(): void {\n${steps}\n}\nmain();`}`;
    return `import { atomic, orElse, Shared, SharedArray, SharedMap } from "tstm";
import { expectThrown, failIf, grow, isErased, nameOf, record, shrink, upTo } from "./world.js";
${this.oneIn(2) ? code : `function run(): void {\n${code}\n}\nrun();`}
`;
  }
}

export function generatePrograms(seed: number, count: number): string[] {
  const choices = fc.noBias(fc.array(fc.nat(), { minLength: 5000, maxLength: 5000 }));
  return fc.sample(choices, { seed, numRuns: count }).map((each) => new Programs(each).program());
}
