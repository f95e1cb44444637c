import { type Files, MODULE_PACKAGE, type Sandbox, tsconfig } from "../../hosts/support/sandbox.js";

const attempt = (call: string): string => `import { atomic } from "tstm";
import { note, notes } from "./notes.js";
const fail = (): never => { throw new Error("undo"); };
try { ${call}; } catch {}
export const result = \`\${notes.length} notes\`;
`;

/** With it, notes.ts has to be compiled differently, though neither it nor its imports have changed. */
export const WITH_BLOCK: Files = { "attempt.ts": attempt("atomic(() => { note(); fail(); })") };
export const WITHOUT_BLOCK: Files = { "attempt.ts": attempt("note(); atomic(() => fail())") };

export const NOTES: Files = {
  ...MODULE_PACKAGE,
  ...tsconfig(),
  ...WITHOUT_BLOCK,
  "notes.ts": `export const notes: number[] = [];\nexport function note(): void { notes.push(1); }\n`,
  "main.ts": `import { result } from "./attempt.js";\nconsole.log(result);\n`,
};

export async function outputOf(project: Sandbox): Promise<string> {
  const { stdout, stderr } = await project.node("out/main.mjs");
  return (stdout + stderr).trim();
}

/** For `expect.poll`: the limit is there to end a hang. */
export const SOON = { timeout: 90_000, interval: 100 };
