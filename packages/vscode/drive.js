// Installs the .vsix in real VS Code, uses it as a person would, and asserts what the window shows.
//
//   node packages/vscode/drive.js NODE CODE_SERVER [SCREENSHOT.png]
//
// CODE_SERVER is the folder of the npm package code-server, and NODE a Node that it accepts. See docs/editor.md.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const [node, codeServer, screenshot] = process.argv.slice(2);
assert.ok(codeServer, "usage: drive.js NODE CODE_SERVER [SCREENSHOT.png]");
const repository = fileURLToPath(new URL("../..", import.meta.url));
const home = realpathSync(mkdtempSync(join(tmpdir(), "tstm-vscode-")));

const BANK = `import { atomic } from "tstm";
import type { Account } from "./account.js";

export function pay(from: Account, to: Account, sum: number) {
  atomic(() => {
    if (from.balance >= sum) {
      from.balance -= sum;
      to.balance += sum;
    }
  });
}

export function payAll(from: Account, staff: Account[]) {
  for (const to of staff) pay(from, to, 10);
}
`;
const TSCONFIG = { compilerOptions: { strict: true, module: "nodenext", plugins: [{ transform: "tstm/tsc" }] } };
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.activityBar.location": "hidden",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.editor.useModal": "off",
  "breadcrumbs.enabled": false,
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.parameterHints.enabled": false,
  "editor.hover.above": false,
  "editor.fontSize": 12,
  "files.autoSave": "off",
  "extensions.autoCheckUpdates": false,
  "security.workspace.trust.startupPrompt": "never",
  "typescript.disableAutomaticTypeAcquisition": true,
};

function write(name, content) {
  mkdirSync(dirname(join(home, name)), { recursive: true });
  writeFileSync(join(home, name), typeof content === "string" ? content : JSON.stringify(content));
}

function install(project) {
  mkdirSync(join(home, project, "node_modules"));
  symlinkSync(repository, join(home, project, "node_modules/tstm"));
}

for (const project of ["work/bank", "work/bare"]) {
  write(`${project}/package.json`, { type: "module" });
  write(`${project}/tsconfig.json`, TSCONFIG);
  write(
    `${project}/account.ts`,
    `import { Shared } from "tstm";\nexport class Account extends Shared { balance = 0; }\n`,
  );
}
write("work/bank/bank.ts", BANK);
write("work/bare/shop.ts", BANK);
install("work/bank");
write("data/User/settings.json", SETTINGS);
write("config.yaml", "auth: none\n");

execFileSync(process.execPath, [join(repository, "packages/vscode/pack.js"), home]);
const vsix = join(
  home,
  readdirSync(home).find((name) => name.endsWith(".vsix")),
);
const options = { env: { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" } };
const args = [
  join(codeServer, "out/node/entry.js"),
  "--config",
  join(home, "config.yaml"),
  "--user-data-dir",
  join(home, "data"),
];
execFileSync(node, [...args, "--install-extension", vsix], { ...options, stdio: "pipe" });
const server = spawn(
  node,
  [...args, "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"],
  options,
);
const browser = await chromium.launch({
  executablePath: process.env.TSTM_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
const page = await browser.newPage({ viewport: { width: 1280, height: 480 } });
const { keyboard } = page;
page.setDefaultTimeout(20_000);
const [source, compiled] = [0, 1].map((index) => page.locator(".editor-group-container").nth(index));

/** Waits until the text of what `locator` finds passes `test`. Editors keep their lines in any order, so these are sorted. */
async function sees(what, locator, test) {
  let text;
  for (const end = Date.now() + 25_000; Date.now() < end; await page.waitForTimeout(100)) {
    const parts = await locator.evaluateAll((all) =>
      all.map((one) => [one.getBoundingClientRect().top, one.innerText]),
    );
    text = parts
      .sort(([a], [b]) => a - b)
      .map(([, part]) => part.replaceAll("\u00a0", " "))
      .join("\n");
    if (test instanceof RegExp ? test.test(text) : await test(text)) return console.log(`ok: ${what}`);
  }
  assert.fail(`${what}; the window has:\n${text}`);
}

const linesOf = (group) => group.locator(".view-line");

/** The lines of `group` that have the extension's mark. */
async function markedLines(group) {
  const topsOf = (locator) =>
    locator.evaluateAll((all) => all.map((one) => [one.getBoundingClientRect().top, one.innerText]));
  const marks = (await topsOf(group.locator('.view-overlays [class*="TextEditorDecorationType"]'))).map(([top]) => top);
  return (await topsOf(linesOf(group)))
    .filter(([top]) => marks.includes(top))
    .map(([, text]) => text)
    .join("\n");
}

/** A window that is still loading may take the focus from the list, so it tries again. */
async function pick(shortcut, typed, label = typed) {
  for (let tries = 5; ; tries--) {
    try {
      await keyboard.press(shortcut);
      await page.locator(".quick-input-box input").waitFor({ timeout: 3000 });
      await keyboard.type(typed);
      return await page
        .locator(".quick-input-list .monaco-list-row", { hasText: label })
        .first()
        .click({ timeout: 3000 });
    } catch (error) {
      if (tries === 1) throw error;
      await keyboard.press("Escape");
    }
  }
}

const run = (command) => pick("F1", command);
const goTo = (line, column) => pick("Control+g", `${line}:${column}`, `line ${line}`);

async function openFile(name) {
  await page.locator(".explorer-item", { hasText: name }).first().dblclick();
  await source.locator(".tab.active", { hasText: name }).waitFor();
  await linesOf(source).first().click();
}

async function drive(url) {
  const toasts = page.locator(".notification-list-item-message");
  const status = page.locator(".statusbar");
  await page.goto(`${url}?folder=${join(home, "work")}`, { timeout: 90_000 });
  await page.locator(".explorer-item", { hasText: "bank" }).click();
  await openFile("bank.ts");
  await run("tstm: Show compiled code");
  await sees("nothing runs before the workspace is trusted", toasts, /does not run in Restricted Mode/);
  await run("Workspaces: Manage Workspace Trust");
  await page.getByRole("button", { name: "Trust", exact: true }).click();
  await sees("the workspace is trusted", status, (text) => !text.includes("Restricted Mode"));
  await page.locator(".tab", { hasText: "Workspace Trust" }).click({ button: "middle" });
  await run("Notifications: Clear All Notifications");
  await openFile("bank.ts");

  await sees("lenses", source.locator(".codelens-decoration"), /1 read, 2 writes, 3 lifted.*merged: 1 to 16 turns/s);
  await run("View: Toggle Primary Side Bar Visibility");
  await source.locator(".codelens-decoration a").first().click();
  await sees("a click on a lens shows the compiled code", linesOf(compiled), /TM_BEGIN.*TM_GTE\(/s);
  await goTo(8, 12);
  await sees("the preview follows the cursor", linesOf(compiled), async () =>
    /^\s*TM_INC\(.*$/.test(await markedLines(compiled)),
  );
  await goTo(8, 14);
  await run("Show or Focus Hover");
  await page.mouse.move(0, 0);
  await sees("a hover", page.locator(".monaco-hover"), /TM_INC \(lifted\)/);
  if (screenshot) await page.screenshot({ path: screenshot, clip: { x: 0, y: 35, width: 1280, height: 445 } });
  await keyboard.press("Escape");

  await goTo(14, 3);
  await sees("the preview scrolls with the cursor", linesOf(compiled), async () =>
    /TM_BATCH/.test(await markedLines(compiled)),
  );
  await goTo(8, 25);
  await keyboard.type(" from.balance *= ", { delay: 30 });
  await sees("half-typed code is flagged", status, /not as built/);
  await keyboard.type("2;", { delay: 30 });
  await sees("the preview follows typing", linesOf(compiled), /TM_APPLY\(/);
  await sees("the flag goes", status, (text) => /all passes/.test(text) && !/not as built/.test(text));
  await linesOf(compiled).filter({ hasText: "TM_INC_MINUS(" }).getByText("TM_INC_MINUS").click();
  await sees("the source follows the preview's cursor", linesOf(source), async () =>
    /-=/.test(await markedLines(source)),
  );

  await run("tstm: Show the code after a pass...");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "loop of attempts" }).click();
  await sees("the text after a pass", linesOf(compiled), /TM_BEGIN.*from\.balance >= sum/s);
  await status.getByText("after blocks").click();
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "all passes" }).click();
  await sees("all passes again", linesOf(compiled), /TM_GTE\(/);

  await linesOf(source).first().click();
  await goTo(7, 27);
  await keyboard.press("Enter");
  await keyboard.type("console.log(to.balance);", { delay: 30 });
  await source.locator(".squiggly-error").first().waitFor();
  await goTo(8, 9);
  await sees("a diagnostic", page.locator(".monaco-hover, .action-widget"), async (text) => {
    if (/cannot be undone/.test(text)) return true;
    await run("Show or Focus Hover");
  });
  await keyboard.press("Escape");
  await keyboard.press("Control+.");
  await sees("both quick fixes", page.locator(".action-widget"), /Move into afterCommit.*Make the block irrevocable/s);
  await keyboard.press("Enter");
  await sees("the fix", linesOf(source), /afterCommit, atomic.*const balance = to\.balance;\s+afterCommit\(/s);
  await source.locator(".squiggly-error").first().waitFor({ state: "detached" });

  const configure = (option) =>
    write("work/bank/tsconfig.json", JSON.stringify(TSCONFIG).replace('tsc"', `tsc",${option}`));
  configure('"semantik":false');
  await sees("a bad option is flagged", status, /not as built/);
  configure('"semantic":false');
  await sees("the preview follows the disk", linesOf(compiled), /TM_READ_NUMBER\(.*>= sum/);
  await run("tstm: Restart the language server");
  await goTo(6, 28);
  await keyboard.type(" + 7");
  await sees("it works after a restart", linesOf(compiled), />= sum \+ 7/);

  await linesOf(source).first().click();
  await run("View: Toggle Primary Side Bar Visibility");
  await page.locator(".explorer-item", { hasText: "bare" }).click();
  await openFile("shop.ts");
  await sees("a missing tstm is named", toasts, /tstm is not installed in the project of bare\/shop\.ts/);
  install("work/bare");
  await run("tstm: Show compiled code");
  await sees("it is found once installed", source.locator(".codelens-decoration"), /3 lifted/);
  await sees("and compiles", linesOf(compiled), /TM_GTE\(/);
}

server.stderr.resume();
try {
  for await (const line of createInterface(server.stdout)) {
    const url = /listening on (http:\S+)/.exec(line)?.[1];
    if (url === undefined) continue;
    await drive(url);
    break;
  }
  assert.equal(server.exitCode, null, "code-server has ended");
} catch (error) {
  await page.screenshot({ path: join(tmpdir(), "tstm-vscode-failure.png") });
  console.error(`The window is in ${join(tmpdir(), "tstm-vscode-failure.png")}.`);
  throw error;
} finally {
  await browser.close();
  if (server.kill()) await once(server, "exit");
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
