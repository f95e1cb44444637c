// The flow analysis stays a bound where it has to give up, and ends on any program.
import { expect, test } from "vitest";
import { compileText } from "../support/compiling.js";

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");
const compile = (text: string) => compileText(`import { atomic } from "tstm";\n${text}`);

test("a class is still found when a helper has passed on too many to follow", () => {
  const { diagnostics, code } = compile(`
    const pass = <T>(value: T): T => value;
    class Quiet { run(): void {} }
    ${times(200, (index) => `pass({ filler: ${index} });`)}
    const runs: number[] = [];
    class Loud { run(): void { runs.push(1); setTimeout(() => {}); } }
    const chosen: Quiet = pass(new Loud());
    ${times(200, (index) => `pass({ filler: ${index} });`)}
    atomic(() => chosen.run());`);
  expect(diagnostics).toMatchObject([{ code: 3010, message: expect.stringContaining("setTimeout()") }]);
  expect(code).toContain("TM_SAVING(runs).push(1)");
});

test("a block with many calls of a method with many bodies compiles", () => {
  const { diagnostics } = compile(`
    interface Step { run(): void }
    ${times(300, (index) => `class Step${index} implements Step { run() {} }`)}
    const steps: Step[] = [${times(300, (index) => `new Step${index}(),`)}];
    for (const step of steps) atomic(() => { ${times(300, () => "step.run();")} });`);
  expect(diagnostics).toEqual([]);
});

test("functions that bind, apply and wrap themselves draw a warning", () => {
  const { diagnostics } = compile(`
    let tangle: any = Function.prototype.bind;
    for (const next of [Function.prototype.call, Function.prototype.apply, Proxy]) {
      tangle = tangle.bind(tangle, next);
      tangle = new Proxy(tangle(tangle, [tangle]), { apply: tangle });
    }
    atomic(() => tangle());`);
  expect(diagnostics.map(({ code }) => code)).toContain(3002);
});
