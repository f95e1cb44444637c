import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";
import type { TestProject, VitestPluginContext } from "vitest/node";
import type { Bundle } from "./bundle.js";
import { NAME } from "./plugin.js";
import { sourceFileOf } from "./source-file.js";

const WORKER_SETUP = fileURLToPath(new URL("vitest-setup.js", import.meta.url));

/** Tests are often left out of the tsconfig, and their blocks shape the code that they test. So they are the entries. */
export function vitestPlugin(bundle: Bundle): Plugin {
  let tested: TestProject | undefined;
  let entries: string[] = [];

  async function configureVitest(context: VitestPluginContext): Promise<void> {
    const { config } = (tested = context.project);
    context.experimental_defineCacheKeyGenerator?.(({ id }) => {
      const file = sourceFileOf(id);
      return file && (bundle.tryModuleOf(file)?.version ?? false);
    });
    entries = [...(await tested.globTestFiles()).testFiles, ...config.setupFiles];
    bundle.programs.setEntries(entries);
    if (!config.browser.enabled) config.setupFiles.unshift(WORKER_SETUP);
  }

  /** It has to come before the dev server's, which compiles. */
  function watchChange(file: string, { event }: { event: string }): void {
    if (event === "delete" || entries.includes(file) || !tested?.matchesTestGlob(file)) return;
    entries.push(file);
    bundle.programs.setEntries(entries);
  }

  return { name: `${NAME}:vitest`, configureVitest, watchChange } as Plugin;
}
