// Only Node 24 and later, and Bun, can fail this: `npm run test:threads` and `npm run runtimes` run it there.
import { join } from "node:path";
import { expect, test } from "vitest";
import { node } from "../support/compiling.js";
import { isQuickRun } from "../support/long.js";

test.skipIf(isQuickRun)(
  "an optimizer merges no loads across a fence, and hoists no acquiring load out of a loop",
  async () => {
    expect(await node([join(import.meta.dirname, "support/litmus.js")])).toBe("0 torn pairs, 0 missed changes\n");
  },
);
