// Loads a compiled program on a private instance of the built runtime, in the host that the tests of interleavings use.
import { pathToFileURL } from "node:url";

/** The runtime has all of its top-level names as properties. These are the ones that a simulation uses. */
export interface Runtime {
  readonly SharedArray: { from(items: number[]): object };
  share(object: object): unknown;
  receive(token: unknown): unknown;
  stats(): { commits: number; aborts: number };
}

export interface Program {
  /** Runs one transaction, and returns what it has added to the total. */
  transact(random: (limit: number) => number): number;
  /** Throws if the state is unsound. */
  total(): number;
}

export interface Hooks {
  readonly atomics?: object;
  now?(): number;
  /** Comes before each plain access to the heap. */
  touch<View>(view: View): View;
  pause(turns: number): void;
}

// The working folder is the repository.
const { runtimeWith } = await import(pathToFileURL("test/interleavings/runtime.js").href);

const CHANGES: [RegExp, string][] = [
  [/(?<![.\w$])((?:heap\.)?(?:i32|f64|high))\[/g, "host.touch($1)["],
  [/return host\.giveWay\(\);/, "return host.pause(turns);"],
];

export function loadRuntime(engine: string, hooks: Hooks): Runtime {
  const rewrite = (built: string): string =>
    CHANGES.reduce((source, [pattern, replacement]) => {
      if (source.search(pattern) < 0) throw new Error(`The runtime no longer has ${pattern}.`);
      return source.replace(pattern, replacement);
    }, built);
  // The tests' small table of records would add false conflicts.
  return runtimeWith(undefined, rewrite, [])({ TSTM_ENGINE: engine, TSTM_HEAP_BYTES: String(1 << 26) }, hooks);
}

/** One CommonJS script, which requires nothing but the runtime's core. */
export async function bundle(file: string): Promise<string> {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    format: "cjs",
    external: ["*/core.js"],
    write: false,
  });
  return outputFiles[0].text;
}

export function loadProgram(script: string, runtime: Runtime): Program {
  const module = { exports: {} };
  new Function("module", "require", script)(module, () => runtime);
  return module.exports as Program;
}
