// Expressions, by type. Each is an operand as it stands, and `bare` takes off the parentheses where none are needed.
import { Choices } from "./choices.js";
import { deeper, having, inBlock, inFunction, type Scope } from "./scope.js";

const ODD_NUMBERS =
  "(-0) NaN Infinity (-Infinity) 0.1 (-1.5) 1e21 5e-324 2147483647 (-2147483648) 4294967296 9007199254740991";
const ARITHMETIC = "+ + + - - * / % ** & | ^ << >> >>>";
const RELATIONS = "< <= > >= === !== == !=";

export function bare(expression: string): string {
  let depth = 0;
  for (const [index, letter] of [...expression].entries()) {
    depth += Number("([{".includes(letter)) - Number(")]}".includes(letter));
    if (depth === 0) return index === expression.length - 1 && index > 0 ? expression.slice(1, -1) : expression;
    if (depth === 1 && letter === ",") break;
  }
  return expression;
}

export abstract class Expressions extends Choices {
  /** The statements of a function, without the braces. */
  abstract body(scope: Scope): string;

  literal(): string {
    return this.oneIn(6) ? this.word(ODD_NUMBERS) : String(this.below(8));
  }

  cell(scope: Scope): string {
    if (scope.room <= 0 || !this.oneIn(3)) return this.pick(scope.cells);
    const inner = deeper(scope);
    const acts = !scope.isPure;
    return this.oneOf(
      () => `${this.cell(inner)}.peer`,
      () => `${this.pick(scope.cells)}.peer`,
      () => `cells[${this.index(inner)}]`,
      () => `cells[${this.index(inner)}]`,
      () => `(${this.link(inner)} ?? ${this.cell(inner)})`,
      () => `(${this.condition(inner)} ? ${this.cell(inner)} : ${this.cell(inner)})`,
      () => `(${this.cell(inner)} as Cell)`,
      () => `(${this.link(inner)} ${this.word("|| ??")} ${this.cell(inner)})`,
      () => "own.cell",
      () => `follow(${this.cell(inner)}, ${bare(this.number(inner))})`,
      scope.mayThrow && (() => `${this.cell(inner)}.next!`),
      acts && (() => `(${this.cellTarget(inner)} = ${this.cell(inner)})`),
      acts && (() => `(${this.effect(inner)}, ${this.cell(inner)})`),
      acts && (() => `atomic(() => ${this.cell(inBlock(scope, "never"))})`),
      acts && (() => `new ${this.word("Cell Derived")}(${bare(this.number(inner))})`),
    );
  }

  /** A cell or nothing. */
  link(scope: Scope): string {
    return `${this.cell(scope)}.${this.word("next next next?.next next?.peer")}`;
  }

  cellTarget(scope: Scope): string {
    return this.oneOf(
      () => this.pick(scope.pointers),
      () => this.pick(scope.pointers),
      () => `${this.cell(scope)}.peer`,
      () => `cells[${this.index(scope)}]`,
      () => "own.cell",
    );
  }

  /** No array is ever shorter than four. */
  index(scope: Scope): string {
    return this.oneOf(
      () => String(this.below(2)),
      () => `${this.number(scope)} & 3`,
    );
  }

  sharedList(scope: Scope): string {
    return this.oneIn(3) ? `${this.cell(scope)}.items` : "numbers";
  }

  list(scope: Scope): string {
    return this.oneIn(3) ? this.word("list own.list") : this.sharedList(scope);
  }

  sharedTarget(scope: Scope): string {
    const inner = deeper(scope);
    return this.oneOf(
      () => `${this.cell(scope)}.n`,
      () => `${this.cell(scope)}.n`,
      () => `${this.cell(scope)}.${this.word(scope.cells.includes("this") && scope.isPure ? "m" : "m m size")}`,
      () => `${this.sharedList(inner)}[${this.index(inner)}]`,
      scope.room > 0 && this.oneIn(2) && (() => `${this.cell(inner)}[${this.key(inner)}]`),
      this.oneIn(4) && (() => `(${this.cell(inner)} as ${this.pick(["any", "{ n: number }"])}).n`),
    );
  }

  key(scope: Scope): string {
    return this.oneIn(2) ? '"n"' : `${this.condition(scope)} ? "n" : "m"`;
  }

  ownTarget(scope: Scope): string {
    const inner = deeper(scope);
    return this.oneOf(
      () => this.pick(scope.variables),
      () => this.pick(scope.variables),
      () => this.pick(scope.variables),
      () => this.word("own.n own.inner.n tally.n tally.hidden Cell.made"),
      () => `${this.word("list own.list bytes")}[${this.index(inner)}]`,
      scope.room > 0 && (() => `own[${this.key(inner)}]`),
      scope.room > 0 &&
        (() =>
          `(${this.condition(inner)} ? ${this.word("own tally")} : ${this.pick(["own.inner", this.cell(inner)])}).n`),
    );
  }

  target(scope: Scope): string {
    return this.oneIn(3) ? this.ownTarget(scope) : this.sharedTarget(scope);
  }

  number(outer: Scope): string {
    const scope = this.oneIn(4) ? { ...outer, isPure: true } : outer;
    if (scope.room <= 0 || this.oneIn(3)) {
      const leaf = { ...scope, room: Math.min(scope.room, 1) };
      return this.oneOf(
        () => this.literal(),
        () => this.pick([...scope.constants, ...scope.variables]),
        scope.room > -2 && (() => this.target(leaf)),
        scope.room > -2 && (() => this.sharedTarget(leaf)),
      );
    }
    const inner = deeper(scope);
    const n = (): string => this.number(inner);
    if (!scope.isPure && this.oneIn(2)) return this.numberWithEffect(inner);
    return this.oneOf(
      () => `(${n()} ${this.word(ARITHMETIC)} ${n()})`,
      () => `(${n()} ${this.word(ARITHMETIC)} ${n()})`,
      () => `(${n()} ${this.word("+ - & |")} ${n()})`,
      () => `(${this.word("- + ~")}${n()})`,
      () => `(${n()} ${this.word("&& ||")} ${n()})`,
      () => `(${this.condition(inner)} ? ${n()} : ${n()})`,
      () => `(${this.optionalNumber(inner)} ?? ${n()})`,
      () => `Math.${this.word("min max imul")}(${n()}, ${n()})`,
      () => `${this.list(inner)}.length`,
      () =>
        `Number(${this.oneOf(
          () => bare(this.condition(inner)),
          () => this.bigint(inner),
          () => this.text(inner),
        )})`,
      () => `${this.list(inner)}.${this.word("indexOf lastIndexOf")}(${n()})`,
      scope.mayThrow && (() => `${this.cell(inner)}.next!.n`),
    );
  }

  optionalNumber(scope: Scope): string {
    return this.oneOf(
      () => `${this.cell(scope)}.maybe`,
      () => `${this.link(scope)}?.n`,
      () => `${this.link(scope)}?.items[${this.index(scope)}]`,
      () => `${this.list(scope)}[${this.number(scope)}]`,
      () => `${this.word("map sharedMap")}.get(${this.index(scope)})`,
      () => `bag[${this.text(scope)}]`,
      scope.callsMethods && !scope.isPure && (() => `${this.link(scope)}?.work(${this.arguments(scope)})`),
    );
  }

  arguments(scope: Scope): string {
    return `${bare(this.number(scope))}, ${this.cell(scope)}`;
  }

  /** Outside a block, a compound assignment is a transaction of its own. */
  operandOfUpdate(scope: Scope): Scope {
    return { ...scope, mayThrow: scope.mayThrow && scope.isInBlock };
  }

  assignment(scope: Scope): string {
    const target = this.target(scope);
    const operand = (): string => this.number(this.operandOfUpdate(scope));
    return this.oneOf(
      () => `(${target} = ${bare(this.number(scope))})`,
      () => `(${target} ${this.word("+ -")}= ${bare(operand())})`,
      () => `(${target} ${this.word(`${ARITHMETIC} && || ??`)}= ${bare(operand())})`,
      () => `(${target} = ${target} ${this.word("+ -")} ${operand()})`,
      () => `(${target} = ${operand()} + ${target})`,
      () => (this.oneIn(2) ? `(${target}${this.word("++ --")})` : `(${this.word("++ --")}${target})`),
    );
  }

  numberWithEffect(scope: Scope): string {
    const item = this.name("item");
    const callback = having(inFunction(scope), "constants", item);
    return this.oneOf(
      () => this.assignment(scope),
      () => this.assignment(scope),
      () => this.assignment(scope),
      () => `note(${bare(this.number(scope))})`,
      () => `(${this.effect(scope)}, ${this.number(scope)})`,
      () => `atomic(() => ${bare(this.number(inBlock(deeper(scope, -1), "never")))})`,
      () => `atomic(() => {\n${this.body(inBlock(scope, "number"))}\n})`,
      scope.functions.length > 0 && (() => this.call(scope)),
      scope.functions.length > 0 && (() => this.call(scope)),
      scope.callsMethods && (() => `${this.cell(scope)}.work(${this.arguments(scope)})`),
      () => `${this.cell(scope)}.bump(${bare(this.number(scope))})`,
      () => `grow(${this.list(scope)}, ${bare(this.number(scope))})`,
      () =>
        this.oneOf(
          () => `(() => {\n${this.body(inFunction(scope))}\n})()`,
          () => `${this.list(scope)}.reduce((sum, ${item}) => sum + ${this.number(callback)}, 0)`,
          () => `${this.list(scope)}.findIndex((${item}) => ${this.condition(callback)})`,
          () => `(+{ valueOf: () => ${this.number(inFunction(scope))} })`,
          () => `({ get it() { return ${this.number(withoutThis(inFunction(scope)))}; } }.it)`,
          () => `(${this.cell(scope)}.maybe ${this.word("??= ||=")} ${this.number(this.operandOfUpdate(scope))})`,
        ),
      scope.mayThrow && (() => `failIf(${bare(this.condition(scope))}, ${this.number(scope)})`),
    );
  }

  call(scope: Scope): string {
    const [callee, given] = [this.pick(scope.functions), this.arguments(scope)];
    const indirect = [`.call(undefined, ${given})`, `?.(${given})`, `(...([${given}] as const))`];
    return callee + (this.oneIn(6) ? this.pick(indirect) : `(${given})`);
  }

  /** Any value, for its truth. */
  condition(outer: Scope): string {
    const scope = this.oneIn(3) ? { ...outer, isPure: true } : outer;
    const inner = deeper(scope);
    const n = (): string => this.number(inner);
    const shared = (): string => this.sharedTarget(inner);
    if (scope.room < 0) return `(${this.pick(scope.cells)}.n ${this.word(RELATIONS)} ${this.literal()})`;
    const junction = (): string => `(${this.condition(inner)} ${this.word("&& ||")} ${this.condition(inner)})`;
    return this.oneOf(
      () => `(${n()} ${this.word(RELATIONS)} ${n()})`,
      () => `(${shared()} ${this.word(RELATIONS)} ${n()})`,
      () => `(${n()} ${this.word(RELATIONS)} ${shared()})`,
      () => `((${shared()} ${this.word("& |")} ${n()}) ${this.word("=== !== ==")} ${n()})`,
      () => `(${n()} ${this.word("=== !=")} (${n()} & ${shared()}))`,
      () => `(${n()} & ${n()})`,
      junction,
      junction,
      junction,
      () => `(!${this.condition(inner)})`,
      () =>
        this.oneOf(
          n,
          () => this.link(inner),
          () => `${this.cell(inner)}.${this.word("flag flag maybe text big")}`,
        ),
      () =>
        `(${this.oneOf(
          () => this.link(inner),
          () => this.cell(inner),
        )} ${this.word("=== !== ==")} ${this.oneOf(
          () => this.word("null undefined"),
          () => this.link(inner),
          () => this.cell(inner),
          () => this.cell(inner),
        )})`,
      () =>
        this.oneOf(
          () => `(${this.text(inner)} ${this.word(RELATIONS)} ${this.text(inner)})`,
          () => `(${this.bigint(inner)} ${this.word("< >= == !=")} ${this.oneOf(n, () => this.bigint(inner))})`,
          () => `(${this.cell(inner)} instanceof Derived)`,
          () => `(${n()} in ${this.list(inner)})`,
          () => `(typeof ${this.cell(inner)}.maybe === "number")`,
          () => `(${this.cell(inner)}.mixed ${this.word("== === !=")} ${this.primitive(inner)})`,
        ),
    );
  }

  /** Always short, so that no loop can double it. */
  text(scope: Scope): string {
    return this.oneOf(
      () => this.pick(['""', '"1"', '"é"']),
      () => `${this.cell(scope)}.text.slice(-3)`,
      () => `${this.cell(scope)}.label`,
      () => `\`\${${this.number(scope)}}\``,
    );
  }

  bigint(scope: Scope): string {
    return this.oneOf(
      () => this.word("0n 3n (-1n) 18446744073709551616n"),
      () => `${this.cell(scope)}.big`,
      scope.room > 0 && (() => `(${this.bigint(deeper(scope))} ${this.word("+ - & |")} ${this.bigint(deeper(scope))})`),
      !scope.isPure && (() => `(${this.cell(scope)}.big${this.word("++ --")})`),
    );
  }

  primitive(scope: Scope): string {
    return this.oneOf(
      () => this.word("null undefined true false"),
      () => this.number(scope),
      () => this.text(scope),
      () => this.bigint(scope),
    );
  }

  /** An expression whose value is not used. */
  effect(scope: Scope): string {
    const inner = deeper(scope);
    const n = (): string => this.number(inner);
    const operand = this.operandOfUpdate(inner);
    const target = (): string => this.target(inner);
    const cell = (): string => this.cell(inner);
    return this.oneOf(
      () => this.assignment(inner),
      () => this.assignment(inner),
      () => this.assignment(inner),
      () => this.numberWithEffect(inner),
      () => `(${this.cellTarget(inner)} = ${cell()})`,
      () =>
        this.oneOf(
          () =>
            `(${cell()}.next = ${this.oneOf(
              () => "null",
              cell,
              cell,
              () => `${cell()}.next`,
            )})`,
          () => `(${cell()}.next ${this.word("??= &&= ||=")} ${this.cell(operand)})`,
          () =>
            `(${cell()}.text += ${this.oneOf(
              () => this.text(operand),
              () => this.number(operand),
            )})`,
          () => `(${cell()}.label = ${this.text(inner)})`,
          () => `(${cell()}.big ${this.word("= += -= ^=")} ${this.bigint(operand)})`,
          () => `(${cell()}.flag = !${this.condition(inner)})`,
          () => `(${cell()}.maybe = ${this.optionalNumber(inner)})`,
          () => `(${cell()}.mixed = ${this.primitive(inner)})`,
          () =>
            `(${cell()}.items = ${this.oneOf(
              () => this.sharedList(inner),
              () => `SharedArray.of(${n()}, 1, 2, 3)`,
            )})`,
        ),
      () =>
        this.oneOf(
          () => `([${target()}, ${target()}] = [${n()}, ${n()}])`,
          () => `([${target()} = ${n()}, , ${target()} = ${n()}] = [${this.optionalNumber(inner)}, ${n()}])`,
          () => `([${target()}, ${target()}] = ${this.list(inner)})`,
          () => `({ n: ${target()}, maybe: ${target()} = ${n()} } = ${cell()})`,
          () => `({ peer: ${this.cellTarget(inner)}, items: [${target()}] } = ${cell()})`,
          () => `([${this.cellTarget(inner)}, ${this.cellTarget(inner)}] = [${cell()}, ${cell()}])`,
          () => `([${target()}, ...own.list] = [${n()}, 1, 2, 3, ${n()}])`,
        ),
      () =>
        this.oneOf(
          () => `shrink(${this.list(inner)})`,
          () =>
            `${this.list(inner)}.${this.pick(["reverse()", `fill(${n()}, 3)`, `splice(1, 1, ${n()})`, "copyWithin(0, 2)", "sort()"])}`,
          () => `${this.word("map sharedMap")}.set(${this.index(inner)}, ${n()})`,
          () => `${this.word("map sharedMap set")}.delete(${this.index(inner)})`,
          () => `set.add(${this.index(inner)})`,
          () => `(bag[${this.text(inner)}] = ${n()})`,
          () => `(delete bag[${this.text(inner)}])`,
          () => `Object.assign(${this.oneOf(() => "own", cell)}, { m: ${n()} })`,
        ),
      scope.room > 0 && (() => `(${this.condition(inner)} ${this.word("&& ||")} ${this.effect(inner)})`),
      scope.room > 0 &&
        this.oneIn(2) &&
        (() => `(${this.condition(inner)} ? ${this.effect(inner)} : ${this.effect(inner)})`),
    );
  }
}

/** For a function that binds its own `this`. */
export function withoutThis(scope: Scope): Scope {
  const others = (names: readonly string[]): string[] => names.filter((name) => !/^(this|super)\b/.test(name));
  const { cells, variables, functions } = scope;
  return { ...scope, cells: others(cells), variables: others(variables), functions: others(functions) };
}
