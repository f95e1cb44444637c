// Where the block stands, and how an attempt of it is undone.
import type { Part } from "./part.js";

export interface Block extends Part {
  /** Statements that run `use` on the carrier, and take that back if `fails` is set. They may then throw `stop`. */
  write(use: (carrier: string) => string, carrier: string): string;
}

const FAIL = "if (fails) throw stop;";

export const BLOCKS: readonly Block[] = [
  { name: "exception", write: (use, carrier) => `atomic(() => { ${use(carrier)} ${FAIL} });` },
  {
    name: "carrier as a parameter",
    write: (use, carrier) =>
      `const run = (given: Carrier) => atomic(() => { ${use("given")} ${FAIL} });\nrun(${carrier});`,
  },
  {
    name: "body by name",
    write: (use, carrier) => `function body() { ${use(carrier)} ${FAIL} }\natomic(body);`,
  },
  {
    name: "body through a helper",
    write: (use, carrier) =>
      `function transact<T>(body: () => T): T { return atomic(() => body()); }\ntransact(() => { ${use(carrier)} ${FAIL} });`,
  },
  {
    name: "inner block undone",
    write: (use, carrier) =>
      `atomic(() => { try { atomic(() => { ${use(carrier)} ${FAIL} }); } catch (error) { if (error !== stop) throw error; } });`,
  },
  {
    name: "outer block undone",
    write: (use, carrier) => `atomic(() => { atomic(() => { ${use(carrier)} }); ${FAIL} });`,
  },
  {
    name: "retry",
    write: (use, carrier) => `atomic(() => orElse(() => { ${use(carrier)} if (fails) retry(); }, () => {}));`,
  },
];

/** What all of them mean. */
export const REFERENCE: Block = { name: "reference", write: (use, carrier) => `if (!fails) { ${use(carrier)} }` };
