import { rmSync } from "node:fs";
import { build } from "esbuild";
import tstm from "tstm/esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { formatDiagnostic } from "../../packages/transform/dist/diagnostics/format.js";
import { Sandbox, success } from "../hosts/support/sandbox.js";
import { compileOnDisk } from "../support/compiling.js";
import { APPLICATION, APPLICATION_RESULT, ledger, LEDGER_MANIFEST } from "./support/library.js";
import { manifests, within } from "./support/projects.js";

const project = new Sandbox();

/** Forms of export, each of which does I/O, and a second library over the first. */
const FORMS = `import { Account, update } from "ledger";
const log = (): void => console.log();
export default function () { log(); }
export function overloaded(value: string): void;
export function overloaded(value: number): void;
export function overloaded(_: unknown): void { log(); }
export const api = { nested: { log }, quiet: () => 1 };
export namespace Tools { export function noisy(): void { log(); } }
export class Printer {
  constructor() { log(); }
  static create(): void { log(); }
  create(): void {}
  set width(_: number) { log(); }
  get width(): number { return 0; }
  *[Symbol.iterator]() { log(); yield 1; }
}
export interface Sink { write(): void; readonly size: number }
class ConsoleSink implements Sink { write(): void { log(); } get size(): number { log(); return 0; } }
export const openSink = (): Sink => new ConsoleSink();
export const logger = () => () => log();
function renamed(): void { log(); }
export { renamed as alias };
/** @transactionSafe */
export function vouched(): void { log(); }
export function untyped(anything: any): void { anything.run(); }
export function withOptions(options: { onStep(): void }): void { options.onStep(); }
export function twice(change: () => void): void { update(change); update(change); }
export function drop(items: Set<number>, item: number): void { items.delete(item); }
export function visit(items: Set<number>, each: (item: number) => void): void { for (const item of items) each(item); }
export function drain(items: Iterator<number>): void { update(() => items.next()); }
export class Audited extends Account { protected fee(): number { return 0; } override close(): void { log(); } }
`;

/** Installs a library as its .js and .d.ts alone. */
async function publish(name: string, files: Record<string, string | Buffer>): Promise<void> {
  const options = { declaration: true, removeComments: true, outDir: `../node_modules/${name}/dist` };
  const settings = manifests({ ...LEDGER_MANIFEST, name }, options);
  project.write({
    ...within(name, { ...settings, ...files }),
    [`node_modules/${name}/package.json`]: settings["package.json"],
  });
  expect(await project.tstm("build", "-p", name)).toEqual(success());
  rmSync(project.path(name), { recursive: true });
}

beforeAll(async () => {
  project.install("tstm");
  await publish("ledger", ledger(""));
  await publish("forms", { "src/index.ts": FORMS });
});
afterAll(() => project.remove());

function compile(name: string, text: string, options = {}) {
  project.write(within(name, { ...manifests({ type: "module" }, options), "src/main.ts": text }));
  const path = project.path(`${name}/src/main.ts`);
  return compileOnDisk([path]).compiled(path);
}

/** Each line that ends in a code has that diagnostic, and no other line has one. */
function expectMarked(name: string, text: string, options = {}) {
  const { diagnostics } = compile(name, text, options);
  const lines = text.split("\n");
  const found = diagnostics.map(({ line, code }) => lines[line - 1].replace(/( \/\/ \d+)?$/, ` // ${code}`));
  expect([...new Set(found)]).toEqual(lines.filter((line) => / \/\/ \d+$/.test(line)));
  return diagnostics;
}

test("under the loader, an undone block leaves no trace in a library or in what it calls back", async () => {
  project.write(within("app", { ...manifests({ type: "module" }), ...APPLICATION }));
  expect(await project.tstm("run", "app/src/main.ts")).toEqual(success(...APPLICATION_RESULT));
});

test("so it is in minified bundles, which hold the library and the runtime", async () => {
  const main = String(APPLICATION["src/main.ts"]).replace("./worker.ts", "./worker.js");
  project.write(within("bundled", { ...manifests({ type: "module" }), ...APPLICATION, "src/main.ts": main }));
  const { warnings } = await build({
    absWorkingDir: project.path("bundled"),
    entryPoints: ["src/main.ts", "src/worker.ts"],
    outdir: "out",
    bundle: true,
    minify: true,
    platform: "node",
    format: "esm",
    plugins: [tstm()],
  });
  expect(warnings).toEqual([]);
  expect(await project.node("bundled/out/main.js")).toEqual(success(...APPLICATION_RESULT));
});

test("a loop skips what is removed during it, when only one of the two is the library's", async () => {
  const main = `import { drop, visit } from "forms";
import { atomic } from "tstm";
const [mine, theirs, seen] = [new Set([1, 2, 3]), new Set([4, 5, 6]), [] as number[]];
atomic(() => { for (const item of mine) (seen.push(item), drop(mine, 2)); });
atomic(() => visit(theirs, (item) => (seen.push(item), theirs.delete(5))));
console.log(seen.join());`;
  project.write(within("removing", { ...manifests({ type: "module" }), "src/main.ts": main }));
  expect(await project.tstm("run", "removing/src/main.ts")).toEqual(success("1,3,4,6"));
});

test("every form of export keeps its effects", () => {
  expectMarked(
    "exports",
    `import main, * as all from "forms";
import { alias, api, logger, openSink, overloaded, Printer, Tools, untyped, vouched } from "forms";
import { type Account, createTally } from "ledger";
import { atomic } from "tstm";
declare const account: Account;
const [printer, sink, tally] = [new Printer(), openSink(), createTally()];
const { print, add } = tally;
class Subprinter extends Printer {}
atomic(() => {
  main(); // 3001
  overloaded(1); // 3001
  api.nested.log(); // 3001
  api.quiet();
  Tools.noisy(); // 3001
  new Printer(); // 3001
  new Subprinter(); // 3001
  Printer.create(); // 3001
  printer.create();
  printer.width = 1; // 3001
  void printer.width;
  for (const _ of printer); // 3001
  sink.write(); // 3001
  void sink.size; // 3001
  logger();
  logger()(); // 3001
  alias(); // 3001
  all.alias(); // 3001
  vouched();
  untyped(1); // 3002
  tally.print(); // 3001
  print(); // 3001
  add(1);
  void account.statement; // 3001
  void account.deposits;
  account.close(); // 3001
});`,
  );
});

test("what a library calls back is held to a block's rules where a block can reach it", () => {
  const text = `import { drain, twice, withOptions } from "forms";
import { Account, Hook, times, update } from "ledger";
import { atomic } from "tstm";
class Noisy extends Account {
  protected fee(): number {
    console.log(); // 3001
    return 0;
  }
}
const hook = new Hook(() => {});
const wrapped = (change: () => void) => update(change); // 3001
wrapped(() => console.log());
times(2, () => console.log());
update(() => {
  console.log(); // 3001
});
twice(() => console.log()); // 3001
update.call(null, () => console.log()); // 3001
[() => console.log()].forEach(update); // 3002
drain({ next: () => ({ value: 1 }) });
drain([1].values()); // 3002
const options = { onStep: () => console.log() };
atomic(() => {
  times(2, () => console.log()); // 3001
  times(2, () => {});
  withOptions(options); // 3001
  new Noisy().deposit(1); // 3001
  hook.fire(); // 3002
});
atomic(() => new Noisy(), { mode: "readOnly" }); // 3005`;
  const [override] = expectMarked("callbacks", text);
  expect(formatDiagnostic(override, text)).toMatch(
    /via a library's block, through fee\(\) \(.*account\.d\.ts:\d+:\d+\)/,
  );
});

test("the option transactionSafe covers a library's function", () => {
  const text = `import { alias, overloaded } from "forms";
import { atomic } from "tstm";
atomic(() => alias());
atomic(() => overloaded(1));
atomic(() => console.log()); // 3001`;
  expectMarked("trusted", text, { plugins: [{ transform: "tstm/tsc", transactionSafe: ["forms"] }] });
});

test("a subclass knows the layout of its base, and a loop of a library's blocks is merged", () => {
  const { code, report } = compile(
    "layout",
    `import { Account, transfer } from "ledger";
class Plain extends Account { rate = 1; protected fee(): number { return 0; } }
const [from, to] = [new Plain(), new Plain()];
for (let turn = 0; turn < 100; turn++) transfer(from, to, 1);`,
  );
  expect(code).toContain('TM_FIELD(this, "rate", 3)');
  expect(report.merges.at(-1)).toMatchObject({ line: 4, merged: true });
});

test("declarations with a damaged summary count as any package's", () => {
  const damaged = project.read("node_modules/ledger/dist/tools.d.ts").toString().replace('"calls":[1]', '"calls":1');
  project.write({ "node_modules/damaged/index.d.ts": damaged });
  expectMarked(
    "damaged",
    `import { nextId } from "damaged";
import { atomic } from "tstm";
atomic(() => nextId()); // 3002`,
  );
});
