import type { Files } from "../../hosts/support/sandbox.js";

export const ENTRY = { transform: "tstm/tsc", transformProgram: true };

/** Stands in for Node's types, which take longer to read than the rest of a small build. */
const NODE = `declare module "node:events";\ndeclare module "node:worker_threads";\ndeclare const __dirname: string;\n`;

/** A package.json and a tsconfig.json, for sources in src and output in dist. */
export function manifests(manifest: object, compilerOptions: object = {}, rest: object = {}): Files {
  const defaults = { strict: true, target: "es2022", module: "nodenext", lib: ["es2022", "webworker"], types: [] };
  const layout = { skipLibCheck: true, rootDir: "src", outDir: "dist", plugins: [ENTRY] };
  return {
    "package.json": JSON.stringify(manifest),
    ...("types" in compilerOptions ? {} : { "src/node.d.ts": NODE }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...defaults, ...layout, ...compilerOptions }, ...rest }),
  };
}

export function within(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** The lines of tsc's output that start a diagnostic, up to its code. */
export function headlines(output: string): string[] {
  return output.match(/^.*?(?:error|warning) TS(?:TM)?\d+/gm) ?? [];
}

/** Two workers add to one counter. `workerEntry` is the expression that names worker.ts. */
export function counting(workerEntry: string): Files {
  return {
    "src/model.ts": `import { root, Shared } from "tstm";

export class Counter extends Shared {
  count = 0;
  #secret = 1;
  constructor(readonly label: string) {
    super();
  }
}

export const counter = root("counter", () => new Counter("turns"));
`,
    "src/notes.ts": `export const notes: string[] = [];

export function note(text: string): void {
  notes.push(text);
}
`,
    "src/worker.ts": `import { atomic } from "tstm";
import { counter } from "./model.js";

for (let turn = 0; turn < 5000; turn++) atomic(() => (counter.count = 1 + Math.round(counter.count)));
`,
    "src/attempt.ts": attempt(""),
    "src/main.ts": `import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { attempt } from "./attempt.js";
import { counter } from "./model.js";
import { notes } from "./notes.js";

void Promise.all([1, 2].map(() => once(new Worker(${workerEntry}), "exit"))).then(() => {
  try {
    attempt();
  } catch (error) {
    console.log(counter.count, notes.length, /attempt\\.\\w+:\\d+:\\d+/.exec((error as Error).stack!)![0]);
  }
});
`,
  };
}

/** A block that is undone, with `line` as its seventh line. */
export function attempt(line: string): string {
  return `import { atomic } from "tstm";
import { counter } from "./model.js";
import { note } from "./notes.js";
export function attempt(): void {
  atomic(() => {
    counter.count += 1;
    ${line}
    throw new Error(note.name);
  });
}
`;
}

export const COUNTED = "10000 0 attempt.ts:8:11";
export const BY_URL = 'new URL("./worker.ts", import.meta.url)';
export const BY_PATH = '__dirname + "/worker.js"';
