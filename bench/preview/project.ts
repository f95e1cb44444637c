// Writes the project that the preview is measured in.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const repository = fileURLToPath(new URL("../..", import.meta.url));
const EDITED_LINES = 1000;

const MODEL = `import { root, Shared, SharedArray, SharedMap } from "tstm";

export class Account extends Shared {
  balance = 100;
  visits = 0;
  isOpen = true;
  partner: Account | null = null;
}

export const accounts = root("accounts", () => SharedArray.from({ length: 64 }, () => new Account()));
export const names = root("names", () => new SharedMap<string, Account>());
`;

const IMPORTS = `import { afterCommit, atomic } from "tstm";
import { type Account, accounts, names } from "./model.js";
`;

/** 50 lines with three blocks, a function that one of them calls, and a loop that is merged. */
function section(id: string): string {
  return `
function fee${id}(account: Account, amount: number): number {
  if (account.visits > 10) return 0;
  return Math.min(amount * 0.01, account.balance);
}

export function transfer${id}(from: Account, to: Account, amount: number): boolean {
  return atomic(() => {
    if (!from.isOpen || from.balance < amount) return false;
    const charge = fee${id}(from, amount);
    from.balance -= amount + charge;
    to.balance += amount;
    to.visits++;
    return true;
  });
}

export function settle${id}(name: string, log: string[]): number {
  let total = 0;
  atomic(() => {
    for (let next = names.get(name) ?? null; next !== null; next = next.partner) {
      total += next.balance;
      log.push(\`\${name}: \${total}\`);
    }
    afterCommit(() => console.log(total));
  });
  return total;
}

export function payInterest${id}(rate: number): void {
  for (let index = 0; index < 64; index++) {
    atomic(() => {
      const account = accounts[index];
      if (account.balance >= 1000) account.balance *= 1 + rate;
      else account.visits += 1;
    });
  }
}

export function describe${id}(rows: readonly { name: string; amount: number }[]): string {
  const largest = rows
    .filter((row) => row.amount > 0)
    .sort((first, second) => second.amount - first.amount)
    .slice(0, 3);
  const lines: string[] = [];
  for (const { name, amount } of largest) {
    lines.push(\`\${name.padEnd(12)} \${amount.toFixed(2)}\`);
  }
  return lines.join("\\n");
}
`;
}

/** Writes `others` modules of 50 lines, each with blocks and each a user of the edited file. Returns that file's text. */
export function writeProject(folder: string, others: number): string {
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(repository, join(folder, "node_modules/tstm"), "junction");
  symlinkSync(join(repository, "node_modules/@types"), join(folder, "node_modules/@types"), "junction");
  write("package.json", JSON.stringify({ type: "module" }));
  const compilerOptions = { strict: true, target: "es2022", module: "nodenext", types: ["node"] };
  write("tsconfig.json", JSON.stringify({ compilerOptions }));
  write("model.ts", MODEL);

  let edited = IMPORTS;
  let sections = 0;
  while (edited.split("\n").length <= EDITED_LINES) edited += section(String(sections++));
  write("edited.ts", edited);
  for (let index = 0; index < others; index++) {
    const used = `transfer${index % sections}`;
    const use = `export const pay = (to: Account): boolean => ${used}(accounts[0], to, ${index});\n`;
    write(`module${index}.ts`, `${IMPORTS}import { ${used} } from "./edited.js";\n${section(`Of${index}`)}\n${use}`);
  }
  return edited;
}
