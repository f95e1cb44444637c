// Lenses and hovers.
import { once } from "node:events";
import { expect, test } from "vitest";
import { tsconfig } from "../hosts/support/sandbox.js";
import { editorSession, HEAD, MODEL } from "./support/session.js";

const BANK = `${HEAD}import { charge } from "./fees.js";
export function transfer(from: Account, to: Account, amount: number) {
  atomic(() => {
    if (from.balance >= amount) {
      from.balance -= amount;
      to.balance += amount;
    }
  });
}
export function payAll(from: Account, others: Account[]) {
  for (const to of others) transfer(from, to, 1);
  for (const to of others) console.log(atomic(() => to.balance));
  for (const to of others) console.log("no block here", to);
}
export function audit(account: Account) {
  atomic(() => charge(account));
  atomic(() => { for (let i = 0; i < 3; i++) account.history.push(account.flags); });
}
`;
const FEES = `import type { Account } from "./model.js";
export function charge(account: Account) { account.balance *= 0.99; account.flags++; }
`;

const editor = editorSession({ ...tsconfig(), "model.ts": MODEL, "fees.ts": FEES, "bank.ts": BANK });

test("a lens sums up each block and each loop that matters, called functions included", async () => {
  editor.set("bank.ts");
  const transfer = "1 read, 2 writes, 3 lifted (TM_GTE, TM_INC_MINUS, TM_INC)";
  const refusal = "console.log() (bank.ts:14) cannot be undone";
  expect(await editor.lenses("bank.ts")).toEqual([
    `5: ${transfer} · merged by the loop at bank.ts:13`,
    `13: loop: ${transfer} · merged: 1 to 16 turns in one transaction`,
    `14: loop: 1 read, 0 writes, 0 lifted · not merged: ${refusal}`,
    `14: 1 read, 0 writes, 0 lifted · read-only · not merged by the loop at bank.ts:14: ${refusal}`,
    "18: adjacent blocks: merged: 2 blocks in one transaction",
    "18: 1 read, 2 writes, 1 lifted (TM_INC) · merged by the sequence at bank.ts:18",
    "19: 2 reads, 0 writes, 1 collection call, 0 lifted · merged by the sequence at bank.ts:18",
    "19: loop: 2 reads, 0 writes, 1 collection call, 0 lifted · not merged: it is inside a block",
  ]);
});

test("lenses show a profile once it is recorded, and say when it is stale or damaged", async () => {
  const main = `${HEAD}const account = new Account();
for (let i = 0; i < 1500; i++) atomic(() => { account.balance += 1; });
export const unused = () => atomic(() => account.balance);\n`;
  const { project } = editor;
  project.write({
    "measured/main.ts": main,
    "measured/model.ts": MODEL,
    "measured/tsconfig.json": tsconfig()["tsconfig.json"],
  });
  editor.set("measured/main.ts");
  expect((await editor.lenses("measured/main.ts")).join()).not.toContain("profile");

  const profileLenses = async (): Promise<string[]> =>
    (await editor.lenses("measured/main.ts")).map((lens) => lens.split(" · ").at(-1)!);
  const recorded = once(editor.events, "outdated");
  expect(await project.tstm("profile", "measured/main.ts")).toMatchObject({ code: 0 });
  await recorded;
  const figures = expect.stringMatching(/^profile: 1,500 commits, 0 aborts, mean [\d.]+ \S+, \S+% of the run$/);
  expect(await profileLenses()).toEqual([
    figures,
    figures,
    expect.stringMatching(/^not in the profile|^profile: 0 commits/),
  ]);

  editor.replace("measured/main.ts", "+= 1;", "+= 2;");
  expect((await profileLenses())[1]).toMatch(/^profile \(stale\): 1,500 commits/);
  const damaged = once(editor.events, "outdated");
  project.write({ "tstm.profile.json": "{" });
  await damaged;
  expect((await profileLenses())[1]).toContain("is damaged");
});

const ACCESSES = `${HEAD}export function run(a: Account, b: Account, own: { n: number }) {
  atomic(() => {
    if (a.balance >= 5) a.balance -= 5;
    if ((a.flags & 4) === 0) b.flags = 7;
    own.n = b.balance++;
    if (a.next!.flags > 1 || b.history[0] > 2) b.next!.balance = b.next!.flags;
    const { flags } = b;
    a.inbox.put(b.next?.balance ?? flags);
    b.history[1] = \`\\\`\\\`\\\`\`.length;
  });
  b.flags += 3;
  return a.history.length;
}
export function both(c: Account) { atomic(() => { const x = c.next.flags; c.flags = x + c.next.balance; }); }
`;

test.for([
  ["if (a.balance", /^\*\*`TM_GTE`\*\* \(lifted\).*```typescript\nTM_GTE\(.*"balance".*, 5\)\n```$/s],
  ["a.balance >=", /^\*\*`TM_GTE`/],
  ["5) a.balance", /^\*\*`TM_INC_MINUS`\*\* \(lifted\)/],
  ["(a.flags", /^\*\*`TM_AND_EQ`/],
  ["0) b.flags", /^\*\*`TM_WRITE`\*\* writes/],
  ["= b.balance", /^\*\*`TM_POSTFIX`.*Not lifted: its value is used\./s],
  ["(a.next", /^\*\*`TM_READ_REF`.*`TM_FACT` logs/s],
  ["> 1 ||", /^\*\*`TM_FACT`/],
  ["+ c.next", /^\*\*No barrier:\*\* an earlier `TM_READ_REF`/],
  ["{ flags", /^\*\*Left as written.*joins the block's/],
  ["b.next?.balance", /^\*\*Left as written/],
  ["a.inbox.put", /^\*\*A shared collection's method/],
  ["b.history[1]", /^\*\*`TM_WRITE`.*```typescript\n/s],
  ["});\n  b.flags", /^\*\*`TM_INC`.*a transaction of its own\.$/s],
  ["a.history.length", /^\*\*Left as written.*No block reaches it/],
] as const)("the hover at %j", async ([part, expected]) => {
  editor.set("accesses.ts", ACCESSES);
  expect(await editor.hover("accesses.ts", part)).toMatch(expected);
});

test("there is no hover on the thread's own state", async () => {
  editor.set("accesses.ts", ACCESSES);
  expect(await editor.hover("accesses.ts", "  own.n")).toBeUndefined();
  expect(await editor.hover("accesses.ts", "  atomic")).toBeUndefined();
});
