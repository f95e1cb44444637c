// Statements. Every loop ends, whatever its body does.
import { bare, Expressions, withoutThis } from "./expressions.js";
import { deeper, having, inBlock, inFunction, type Scope } from "./scope.js";

type Declared = [text: string, scope: Scope];

export class Statements extends Expressions {
  body(scope: Scope): string {
    return this.statements(scope, (last) => (scope.returns === "number" ? `return ${bare(this.value(last))};` : ""));
  }

  /** A statement's expressions have room of their own, but less of it as the statements nest. */
  operands(scope: Scope): Scope {
    return { ...scope, room: Math.min(scope.room, 1 + this.below(2)) };
  }

  value(scope: Scope): string {
    return this.number(this.operands(scope));
  }

  test(scope: Scope): string {
    return bare(this.condition(this.operands(scope)));
  }

  statements(outer: Scope, last: (scope: Scope) => string = () => ""): string {
    let scope = outer;
    const lines = Array.from({ length: outer.room < 0 ? 0 : 1 + this.below(Math.min(outer.room + 1, 3)) }, () => {
      if (!this.oneIn(4)) return this.statement(scope);
      const [text, extended] = this.declaration(scope);
      scope = extended;
      return `${text}\n${this.statement(scope)}`;
    });
    return [...lines, last(scope)].join("\n").trim();
  }

  declaration(scope: Scope): Declared {
    const [name, other] = [this.name("v"), this.name("w")];
    const operands = this.operands(scope);
    const withBoth = (kind: "variables" | "pointers"): Scope => having(having(scope, "variables", name), kind, other);
    return this.pick<() => Declared>([
      () => [`const ${name} = ${bare(this.value(scope))};`, having(scope, "constants", name)],
      () => [`${this.word("let let var")} ${name} = ${bare(this.value(scope))};`, having(scope, "variables", name)],
      () => [`const ${name} = ${this.cell(operands)};`, having(scope, "cells", name)],
      () => [`let ${name}: Cell = ${this.cell(operands)};`, having(scope, "pointers", name)],
      () => [
        `let ${name} = atomic(() => {\n${this.body(inBlock(scope, "number"))}\n}), ${other} = ${this.value(scope)};`,
        withBoth("variables"),
      ],
      () => [
        `let { maybe: ${name} = ${this.value(scope)}, peer: ${other} } = ${this.cell(operands)};`,
        withBoth("pointers"),
      ],
      () => [`let [${name}, , ${other} = ${this.value(scope)}] = ${this.list(operands)};`, withBoth("variables")],
      () => {
        const made = this.pick([
          `{ n: ${this.value(scope)} }`,
          "new Tally()",
          "own",
          "{ ...own }",
          "{ ...own }.inner",
          "[own][0]",
        ]);
        return [`const ${name} = ${made};`, having(scope, "variables", `${name}.n`)];
      },
      () => this.function(scope),
    ])();
  }

  /** The parameters and the body of a function from a number and a cell to a number. */
  signatureAndBody(scope: Scope, arrow = ""): string {
    const [amount, cell, extra] = [this.name("p"), this.name("c"), this.name("q")];
    const inner = having(having(inFunction(scope), "variables", amount), this.oneIn(2) ? "cells" : "pointers", cell);
    const defaulted = this.oneIn(5) ? `, ${extra} = ${this.value(inner)}` : "";
    const body = this.body(defaulted ? having(inner, "variables", extra) : inner);
    return `(${amount}: number, ${cell}: Cell${defaulted}): number ${arrow}{\n${body}\n}`;
  }

  function(scope: Scope): Declared {
    const name = this.name("f");
    const [text, callee] = this.pick([
      () => [`function ${name}${this.signatureAndBody(withoutThis(scope))}`, name],
      () => [`const ${name} = ${this.signatureAndBody(scope, "=> ")};`, name],
      () => [`const ${name} = { run${this.signatureAndBody(withoutThis(scope))} };`, `${name}.run`],
    ])();
    return [text, having(scope, "functions", callee)];
  }

  statement(outer: Scope): string {
    const scope = { ...outer, isPure: false };
    const simple = (): string => {
      const effect = this.effect({ ...scope, room: Math.min(scope.room, 1 + this.below(3)) });
      return `${/^\(\{/.test(effect) ? effect : bare(effect)};`;
    };
    if (scope.room <= 0) return simple();
    const inner = deeper(scope);
    const nested = (): string => `{\n${this.statements(inner)}\n}`;
    return this.oneOf(
      simple,
      simple,
      simple,
      simple,
      () => this.block(scope),
      !scope.isInBlock && (() => this.block(scope)),
      !scope.isInBlock && (() => this.block(scope)),
      () =>
        `if (${this.test(scope)}) ${this.oneOf(
          nested,
          () => `${nested()} else ${nested()}`,
          simple,
          () => this.block(scope),
        )}`,
      () => this.loop(scope),
      () => this.attempt(scope),
      (scope.loops.length > 0 || scope.returns !== "never" || scope.mayThrow) && (() => this.jump(scope)),
      () =>
        this.oneOf(
          () =>
            `switch (${this.value(scope)} & 3) {\ncase 0: ${nested()}\ncase ${this.value(scope)}:\n${this.statement(inner)}\nbreak;\ndefault:\n${this.statement(inner)}\n}`,
          () => `kept.push(() => ${this.value(inFunction(scope))});`,
          () => this.undone(scope),
          () => this.undone(scope),
        ),
    );
  }

  block(scope: Scope): string {
    const inner = inBlock(scope, "nothing");
    const name = this.name("body");
    return this.oneOf(
      () => `atomic(() => {\n${this.body(inner)}\n});`,
      () => `atomic(() => {\n${this.body(inner)}\n});`,
      () => `atomic(() => {\n${this.body(inner)}\n});`,
      () => `atomic(() => ${this.effect(this.operands(inner))});`,
      () =>
        `${this.pick(scope.variables)} ${this.word("= += -=")} atomic(() => {\n${this.body(inBlock(scope, "number"))}\n});`,
      () =>
        this.oneOf(
          () => `atomic(function () {\n${this.body(withoutThis(inner))}\n});`,
          () => `{\nconst ${name} = () => {\n${this.body(inner)}\n};\natomic(${name});\n}`,
          () => `orElse(() => {\n${this.body(inner)}\n}, () => {});`,
          () => `note(atomic(() => ${this.value({ ...inner, isPure: true })}, { name: "reader" }));`,
        ),
    );
  }

  /** A block that throws leaves no trace, so the erased program skips it. */
  undone(scope: Scope): string {
    const body = this.statements({ ...inBlock(scope, "never"), mayThrow: true });
    return `try {\nif (!isErased) atomic(() => {\n${body}\nthrow new RangeError("undone");\n});\n} catch (error) {\nexpectThrown(error);\n}`;
  }

  attempt(scope: Scope): string {
    const inner = deeper(scope);
    const handler = (): string =>
      `catch (error) {\nlog.push(nameOf(error));\n${this.oneIn(2) ? this.statements(inner) : ""}\n}`;
    const caught = (): string => `try {\n${this.statements({ ...inner, mayThrow: true })}\n} ${handler()}`;
    const last = (): string => `finally {\n${this.statements(inner)}\n}`;
    return this.oneOf(
      caught,
      caught,
      () => `${caught()} ${last()}`,
      () => `try {\n${this.statements(inner)}\n} ${last()}`,
    );
  }

  jump(scope: Scope): string {
    const jump = this.oneOf(
      scope.loops.length > 0 && (() => `${this.word("break continue")} ${this.pick(["", ...scope.loops])}`),
      scope.returns !== "never" && (() => `return ${scope.returns === "number" ? bare(this.value(scope)) : ""}`),
      scope.mayThrow && (() => `throw ${this.oneIn(2) ? "new RangeError()" : this.value(scope)}`),
    );
    return `if (${this.test(scope)}) ${jump};`;
  }

  loop(scope: Scope): string {
    const [label, i] = [this.name("loop"), this.name("i")];
    const isLabeled = this.oneIn(3);
    const head = isLabeled ? `${label}: ` : "";
    const inner = { ...deeper(scope), loops: [...scope.loops, isLabeled ? label : ""] };
    const counting = having(inner, "constants", i);
    const limit = scope.room > 2 ? this.below(9) : 1 + this.below(3);
    const body = (within = counting): string => `{\n${this.statements(within)}\n}`;
    const operands = this.operands(scope);
    const counted = (): string => `${head}for (let ${i} = 0; ${i} < ${limit}; ${i}++) ${body()}`;
    const node = this.name("node");
    return this.oneOf(
      counted,
      counted,
      counted,
      () =>
        `${head}for (let ${i} = 0; ${i} < ${limit} && ${this.condition(operands)}; ${i}++, ${this.effect(operands)}) ${body()}`,
      () => `{\nlet ${i} = 0;\n${head}while (${i}++ < ${limit}) ${body()}\n}`,
      () => `{\nlet ${i} = 0;\n${head}do ${body()} while (++${i} < ${limit} && ${this.condition(operands)});\n}`,
      () =>
        `${head}for (const ${i} of ${this.oneOf(
          () => this.list(operands),
          () => `[...${this.list(operands)}]`,
          () => "upTo(3)",
        )}) ${body()}`,
      () => `${head}for (const ${node} of cells) ${body(having(inner, "cells", node))}`,
      () => `${head}for (${this.target(operands)} of [${this.value(scope)}, 2]) ${body(inner)}`,
      () =>
        `${head}for (let ${node}: Cell | null = ${this.cell(operands)}, ${i} = 0; ${node} && ${i} < 3; ${node} = ${node}.next, ${i}++) ${body(having(counting, "cells", `${node}!`))}`,
      () =>
        `for (let ${i} = 0; ${i} < numbers.length; ${i}++) ${this.pick(scope.variables)} += numbers[${i}] * ${this.value({ ...counting, isPure: true })};`,
      () =>
        `${this.list(operands)}.forEach((${i}) => {\n${this.body(having(inFunction(scope, "nothing"), "constants", i))}\n});`,
    );
  }
}
