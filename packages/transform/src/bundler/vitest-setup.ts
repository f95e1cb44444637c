// Runs before each test file. Vite does not see the workers that a test starts, so they get tstm's loader.
import { createSettings } from "../register/settings.js";
import { hookWorkers } from "../register/workers.js";

/** Without isolation, a thread runs this many times. */
const HOOKED = Symbol.for("tstm.workers.hooked");

if (!(HOOKED in globalThis)) {
  Object.defineProperty(globalThis, HOOKED, { value: true });
  const settings = createSettings({});
  hookWorkers(() => settings);
}
