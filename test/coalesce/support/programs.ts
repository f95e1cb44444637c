// Generates programs whose loops and adjacent blocks can be merged. Every loop ends, whatever its body does.
import fc from "fast-check";

interface Scope {
  /** Numbers that can be read. */
  readonly values: readonly string[];
  /** The labels of the loops around. */
  readonly loops: readonly string[];
  readonly depth: number;
}

const VARIABLES = ["local", "other", "moduleLevel", "tally.total"];

class Writer {
  #next = 0;
  #names = 0;

  constructor(private readonly choices: readonly number[]) {}

  below(limit: number): number {
    return this.choices[this.#next++ % this.choices.length] % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  oneOf(...makers: (() => string)[]): string {
    return this.pick(makers)();
  }

  name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  value({ values }: Scope): string {
    const atom = (): string => this.pick([...values, ...values, ...VARIABLES, "store.a", "store.b", "list.length"]);
    return `((${atom()} * ${1 + this.below(7)} + ${atom()}) % 101)`;
  }

  condition(scope: Scope, rarity = 3): string {
    return `${this.value(scope)} % ${rarity} === ${this.below(rarity)}`;
  }

  sharedChange(scope: Scope): string {
    const value = this.value(scope);
    return this.pick([
      `store.a += ${value};`,
      `store.b = ${value};`,
      `store.cells[${value} % 7]++;`,
      `if (store.a > ${value}) store.a -= 3;`,
      `if (store.cells.length < 40) store.cells.push(${value});`,
      `if (store.cells.length > 8) store.cells.pop();`,
    ]);
  }

  ownChange(scope: Scope): string {
    const value = this.value(scope);
    return this.pick([
      `${this.pick(VARIABLES)} += ${value};`,
      `${this.pick(VARIABLES)} = ${value};`,
      `[local, other] = [other, ${value}];`,
      `bump(${value});`,
      `log.push(${value});`,
      `list[${value} % 5] = ${this.value(scope)};`,
      `if (list.length < 40) list.push(${value});`,
      `if (list.length > 6) list.pop();`,
      `map.set(${value} % 5, ${this.value(scope)});`,
      `map.delete(${value} % 5);`,
      `bound = 10 + (${value} % 30);`,
      `list.slice(0, 2).forEach((item) => { other += item; });`,
      `maybe = ${value} % 2 ? undefined : local;`,
    ]);
  }

  block(scope: Scope): string {
    const changes = (): string => `${this.sharedChange(scope)} ${this.below(2) ? this.ownChange(scope) : ""}`;
    return this.oneOf(
      () => `atomic(() => { ${changes()} });`,
      () => `atomic(() => { ${changes()} ${changes()} });`,
      () => `atomic(() => { if (${this.condition(scope)}) return; ${changes()} });`,
      () => `atomic(() => { ${changes()} swap(store); });`,
      () => `local += atomic(() => ++store.a % 5);`,
      () => `log.push(atomic(() => { ${changes()} return ${this.value(scope)}; }));`,
      () => `log.push(atomic(() => store.b, { mode: "readOnly" }));`,
      () => `other = store.add(${this.value(scope)});`,
      () => `tally.note(store, ${this.value(scope)});`,
      () => `swap(store);`,
      () => `atomic(() => { ${changes()} if (${this.condition(scope, 11)}) afterCommit(() => log.push(store.a)); });`,
    );
  }

  throwing(scope: Scope): string {
    const condition = this.condition(scope, 13);
    return this.pick([
      `if (${condition}) throw new RangeError(String(local));`,
      `atomic(() => { const fails = ${condition}, old = store.b; store.b++;
        if (fails) { if (isErased) store.b = old; throw new RangeError(String(old)); } });`,
    ]);
  }

  jump(scope: Scope): string {
    const label = scope.loops.length > 0 ? this.pick(scope.loops) : undefined;
    const leaves = label ? ["break;", `break ${label};`, "return local;"] : [`return ${this.value(scope)};`];
    return label && this.below(2)
      ? `if (${this.condition(scope)}) ${this.pick(["continue;", `continue ${label};`])}`
      : `if (${this.condition(scope, 29)}) ${this.pick(leaves)}`;
  }

  statement(scope: Scope): string {
    const inner = (): string => this.statements({ ...scope, depth: scope.depth + 1 });
    const flat = [
      () => this.block(scope),
      () => this.ownChange(scope),
      () => this.ownChange(scope),
      () => this.sharedChange(scope),
      () => this.jump(scope),
      () => `kept.push(() => ${this.pick(scope.values)});`,
    ];
    const nested = [
      () => `if (${this.condition(scope)}) {\n${inner()}\n} else {\n${inner()}\n}`,
      () => `switch (${this.value(scope)} % 3) {\ncase 0:\n${inner()}\nbreak;\ndefault:\n${this.block(scope)}\n}`,
      () => `try {\n${inner()}\n${this.throwing(scope)}\n} catch (error) {\nlog.push(String(error));\n}`,
      () => `try {\n${inner()}\n${this.below(3) ? "" : this.throwing(scope)}\n} finally {\n${this.ownChange(scope)}\n}`,
      () => (scope.loops.length < 2 ? this.loop(scope) : this.block(scope)),
    ];
    return this.oneOf(...flat, ...(scope.depth < 2 ? nested : []));
  }

  /** At least one of them holds a block. */
  statements(outer: Scope): string {
    let scope = outer;
    const count = 1 + this.below(4);
    const blockAt = this.below(count);
    return Array.from({ length: count }, (_, position) => {
      if (position === blockAt) return this.block(scope);
      if (this.below(4) > 0) return this.statement(scope);
      const name = this.name("value");
      const initial = this.pick([this.value(scope), `atomic(() => store.a++ + ${this.value(scope)})`]);
      scope = { ...scope, values: [...scope.values, name] };
      return `${this.pick(["const", "let"])} ${name} = ${initial};`;
    }).join("\n");
  }

  loop(scope: Scope): string {
    const [label, i] = [this.name("label"), this.name("i")];
    const limit = this.pick(["bound", String(this.below(40))]);
    const inner = { values: [...scope.values, i], loops: [...scope.loops, label], depth: scope.depth + 1 };
    const body = (first = ""): string => `{\n${first}\n${this.statements(inner)}\n}`;
    const keep = `kept.push(() => ${i});`;
    const step = this.pick([`${i}++;`, `atomic(() => { ${i}++; });`, `const step = () => ${i}++; step();`]);
    return this.oneOf(
      () => `${label}: for (let ${i} = 0; ${i} < ${limit}; ${i}++) ${body(this.pick(["", keep]))}`,
      () => `${label}: for (let ${i} = 0; ${i} < ${limit}; ) ${body(`${step} ${keep}`)}`,
      () => `${label}: for (let [${i}, end] = [0, 60]; ${i} < end; ${i}++, end--) ${body("kept.push(() => end--);")}`,
      () => `let ${i} = 0;\n${label}: while (${i}++ < ${limit}) ${body()}`,
      () => `let ${i} = 0;\n${label}: while (atomic(() => ${i}++ + (store.a++ % 2)) < ${limit}) ${body()}`,
      () => `let ${i} = 0;\n${label}: do ${body()} while (++${i} < ${limit});`,
      () => `${label}: for (const ${i} of ${this.pick(["list", "store.cells"])}) ${body()}`,
      () => `${label}: for (let [, ${i}] of [...list.entries()]) ${body(`${i}++; ${keep}`)}`,
    );
  }

  program(): string {
    const scope = { values: ["round"], loops: [], depth: 0 };
    return `(round: number): unknown => {
const store = new Store(), tally = new Tally(), map = new Map<number, number>();
const list = Array.from({ length: 21 }, (_, index) => 3 * index), log: unknown[] = [], kept: (() => number)[] = [];
let other = 1, bound = 25, maybe: number | undefined, outcome: unknown;
const bump = (amount: number): void => { other += amount; };
function run(local: number): number {
${this.loop(scope)}
${this.statements(scope)}
return local;
}
try { outcome = run(round); } catch (error) { outcome = String(error); }
const shared = [store.a, store.b, [...store.cells]];
return [outcome, shared, tally.total, other, maybe, moduleLevel, takeCalls(), list, map, log, kept.map((get) => get())];
}`;
  }
}

export function generatePrograms(seed: number, count: number): string[] {
  const choices = fc.noBias(fc.array(fc.nat(), { minLength: 1500, maxLength: 1500 }));
  return fc.sample(choices, { seed, numRuns: count }).map((each) => new Writer(each).program());
}

/** Records a line for each program, and then the number of commits. The later rounds meet loops that have a history. */
export function moduleOf(programs: readonly string[]): string {
  return `import * as tstm from "tstm";
import { afterCommit, atomic } from "tstm";
import { results } from "./record.js";
import { isErased, Store, swap, takeCalls, Tally } from "./world.js";
let moduleLevel = 0;
${programs.map((program) => `moduleLevel = 0;\nresults.push([0, 1, 2].map(${program}));`).join("\n\n")}
results.push(isErased ? 0 : tstm.stats().commits);
`;
}
