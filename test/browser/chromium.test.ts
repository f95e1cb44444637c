import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { inLongRun } from "../support/long.js";
import type { Scenarios } from "./programs/page.js";
import { buildBundles } from "./support/bundles.js";
import { launchChromium, skipsBrowser } from "./support/chromium.js";
import { type Headers, ISOLATED, serve } from "./support/site.js";

declare const scenarios: Record<string, (...args: unknown[]) => unknown>;

type Run = <Name extends keyof Scenarios>(name: Name, ...args: Parameters<Scenarios[Name]>) => Promise<unknown>;

const CONTENDED = { totals: [400], lostTransfers: 0, irrevocableRuns: 100 };

let browser: Browser;
let bundles: Map<string, string>;

/** Opens a fresh page, on which any uncaught error or call of Atomics.wait fails the test. */
async function open(headers: Headers = ISOLATED, prelude = ""): Promise<Run> {
  const { url, server } = await serve(bundles, headers);
  const page = await browser.newPage();
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  // The browser would throw too, but a `catch` could hide that.
  await page.addInitScript(`globalThis.waits = 0; Atomics.wait = () => { waits++; return "timed-out"; }; ${prelude}`);
  await page.goto(url);
  expect(errors, "loading the page").toEqual([]);
  return async (name, ...args) => {
    const result = await page.evaluate((call) => scenarios[call.name](...call.args), { name, args: [...args] });
    expect({ errors, waits: await page.evaluate("waits") }).toEqual({ errors: [], waits: 0 });
    return result;
  };
}

describe.skipIf(skipsBrowser("the browser tests"))("in Chromium", () => {
  beforeAll(async () => {
    browser = await launchChromium();
    bundles = await buildBundles();
  });
  afterAll(() => browser?.close());

  test("a worker that receives a token joins the page's heap, roots included", async () => {
    const run = await open();
    expect(await run("findSameRoot")).toBe(true);
  });

  test("collections carry strings from a worker to the page", async () => {
    const run = await open();
    const words = ["", "tstm", "naïve", "並行", "🍴".repeat(5000)];
    expect(await run("measureOnWorker", words)).toEqual(words.map((word) => [word, word.length]));
  });

  test("a worker that was sent no token has no heap", async () => {
    const run = await open();
    const message = expect.stringContaining("receive(token)");
    expect(await run("useWorkerWithoutToken")).toEqual({ code: "NO_HEAP", message });
  });

  test("the main thread runs ordinary and irrevocable blocks against busy workers", async () => {
    const run = await open();
    expect(await run("contend")).toEqual(CONTENDED);
  });

  test.each(["normal", "irrevocable"] as const)(
    "a page's %s block outlasts a worker's irrevocable one",
    async (mode) => {
      const run = await open();
      expect(await run("writeDuringIrrevocableBlock", mode)).toBe("worker page");
    },
  );

  test("a page that meets the same live worker after a long pause is not stalled", async () => {
    const run = await open();
    expect(await run("writeBesideLosingWorker")).toEqual({ failures: [], notice: "6 transfers" });
  });

  test("a terminated worker's irrevocable block is dropped, once the page is back in its event loop", async () => {
    const run = await open();
    expect(await run("outliveWorker")).toMatchObject({ failure: { code: "STALLED" }, notice: "closed by a worker" });
  });

  test.each(["norec", "tl2"] as const)(
    "under %s, the commit of a worker that is terminated with its locks held is finished",
    async (engine) => {
      const run = await open();
      await run("useEngine", { engine });
      expect(await run("outliveCommitter")).toEqual({ transfers: 2, total: 400, growth: 0 });
    },
  );

  test.each(["tl2" as const, ...inLongRun<"rtc" | "2pl" | "adaptive">("rtc", "2pl", "adaptive")])(
    "the engine %s works here too",
    async (engine) => {
      const run = await open();
      await run("useEngine", { engine });
      expect(await run("contend")).toEqual(CONTENDED);
    },
  );

  test("the clock tick is refused", async () => {
    const run = await open();
    const message = expect.stringContaining("no fine clock");
    expect(await run("useEngine", { engine: "tl2", clock: "tick" })).toEqual({ code: "BAD_CONFIGURATION", message });
  });

  test("a synchronous retry on the main thread is undone, and points to atomicAsync", async () => {
    const run = await open();
    const failure = { code: "WOULD_BLOCK", message: expect.stringMatching(/main thread.*atomicAsync/) };
    expect(await run("retrySynchronously")).toEqual({ failure, notice: "" });
  });

  test.each([
    ["with", ""],
    ["without", "delete Atomics.waitAsync;"],
  ])("%s Atomics.waitAsync, a worker, a timeout or a signal ends the page's atomicAsync", async (_, prelude) => {
    const run = await open(ISOLATED, prelude);
    expect(await run("waitForWorker")).toBe("closed by a worker");
    expect(await run("giveUpWaiting")).toMatchObject({
      timedOut: { code: "TIMEOUT" },
      aborted: { message: "no longer wanted" },
    });
  });

  test("the page wakes a worker from a synchronous retry", async () => {
    const run = await open();
    expect(await run("wakeWorker")).toBe("closed by the page");
  });

  test.each([
    ["neither header", {}],
    ["only the opener policy", { "Cross-Origin-Opener-Policy": "same-origin" }],
  ])("a page with %s loads tstm, and each use of the heap names both headers", async (_, headers) => {
    const run = await open(headers);
    const message = expect.stringMatching(
      /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
    );
    expect(await run("useHeapInEveryWay")).toEqual(Array(5).fill({ code: "NOT_ISOLATED", message }));
  });

  test("a token that came as JSON is refused, also where there is no shared memory", async () => {
    const [isolated, plain] = [await open(), await open({})];
    const json = String(await isolated("tokenAsJson"));
    expect(await isolated("receiveFromJson", json)).toMatchObject({ code: "BAD_TOKEN" });
    expect(await plain("receiveFromJson", json)).toMatchObject({ code: "BAD_TOKEN" });
  });

  test("it works under a content security policy that forbids WebAssembly and eval", async () => {
    const run = await open({ ...ISOLATED, "Content-Security-Policy": "default-src 'self'" });
    expect(await run("compileWebAssembly")).toMatchObject({ message: expect.stringMatching(/Content Security/i) });
    expect(await run("contend")).toEqual(CONTENDED);
    expect(await run("waitForWorker")).toBe("closed by a worker");
  });
});
