import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import tstm from "tstm/vite";
import { build, createServer, type InlineConfig, type PreviewServer, preview, type ViteDevServer } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { NOTES, SOON, WITH_BLOCK } from "../bundlers/support/notes.js";
import { repository, type Sandbox, test } from "../hosts/support/sandbox.js";
import { launchChromium, skipsBrowser } from "./support/chromium.js";

const LOOPBACK = { host: "127.0.0.1", port: 0 };

let browser: Browser;

function configOf(project: Sandbox): InlineConfig {
  project.install("tstm", "vite");
  return { root: project.folder, logLevel: "silent", server: LOOPBACK, preview: LOOPBACK };
}

function exampleIn(project: Sandbox): InlineConfig {
  cpSync(join(repository, "examples/vite-page"), project.folder, { recursive: true });
  project.write({ "package.json": `{ "type": "module" }` });
  return configOf(project);
}

async function open(server: ViteDevServer | PreviewServer, errors: Error[] = []): Promise<Page> {
  const page = await browser.newPage();
  page.on("pageerror", (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    await server.close();
  });
  await page.goto(server.resolvedUrls!.local[0]);
  return page;
}

async function expectLiveMosaic(server: ViteDevServer | PreviewServer): Promise<void> {
  const errors: Error[] = [];
  const page = await open(server, errors);
  // Every frame has to show a whole set of tiles.
  await page.evaluate(`globalThis.losses = new Set();
    new MutationObserver(() => losses.add(lost.textContent)).observe(lost, { childList: true });`);
  const swaps = async (): Promise<number[]> =>
    (await page.locator("#workers b").allTextContents()).map((count) => Number(count.replaceAll(",", "")));
  const picture = (): Promise<string> => page.evaluate("mosaic.toDataURL()");

  await expect.poll(async () => (await swaps()).filter((count) => count > 1000).length, SOON).toBe(4);
  const earlier = await picture();
  await expect.poll(async () => (await picture()) !== earlier, SOON).toBe(true);
  await page.hover("#mosaic");
  await expect.poll(async () => (await swaps())[4], SOON).toBeGreaterThan(0);
  expect({ errors, losses: await page.evaluate("[...losses]") }).toEqual({ errors: [], losses: ["0"] });
}

describe.skipIf(skipsBrowser("the tests of Vite's pages"))("in Chromium", () => {
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());

  test("the example runs on the dev server", async ({ project }) => {
    await expectLiveMosaic(await (await createServer(exampleIn(project))).listen());
  });

  test("the example runs as a minified build, on the preview server", async ({ project }) => {
    const config = exampleIn(project);
    await build(config);
    expect(project.list("dist")).toContainEqual(expect.stringMatching(/worker-.*\.js$/));
    await expectLiveMosaic(await preview(config));
  });

  test("the dev server updates what a new block reaches, and reloads for a shared class", async ({ project }) => {
    const counter = (value: number): string =>
      `import { Shared } from "tstm";\nexport class Counter extends Shared { value = ${value}; }`;
    project.write({
      ...NOTES,
      "index.html": `<script type="module" src="/main.ts"></script>`,
      "counter.ts": counter(1),
      "main.ts": `import { result } from "./attempt.js";
import { Counter } from "./counter.js";
globalThis.runs = (globalThis.runs ?? 0) + 1;
document.title = \`\${result}, counter \${new Counter().value}, run \${runs}\`;
import.meta.hot.accept();`,
    });
    const page = await open(await (await createServer({ ...configOf(project), plugins: [tstm()] })).listen());
    const expectTitle = (title: string): Promise<void> => expect.poll(() => page.title(), SOON).toBe(title);

    await expectTitle("1 notes, counter 1, run 1");
    project.write(WITH_BLOCK);
    await expectTitle("0 notes, counter 1, run 2");
    project.write({ "counter.ts": counter(2) });
    await expectTitle("0 notes, counter 2, run 1");

    project.write({ "counter.ts": counter(3).replace("= 3", "= [3]") });
    await expect
      .poll(() => page.locator("vite-error-overlay .window").allTextContents(), SOON)
      .toEqual([expect.stringMatching(/TSTM\d+[^]*counter\.ts:2:/)]);
    project.write({ "counter.ts": counter(4) });
    await expectTitle("0 notes, counter 4, run 1");
  });
});
