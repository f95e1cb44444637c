import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";
import type { VitestPluginContext } from "vitest/node";
import type { Bundle } from "./bundle.js";
import { NAME } from "./plugin.js";
import { sourceFileOf } from "./source-file.js";

const WORKER_SETUP = fileURLToPath(new URL("vitest-setup.js", import.meta.url));

export function vitestPlugin(bundle: Bundle): Plugin {
  async function configureVitest({
    project,
    experimental_defineCacheKeyGenerator,
  }: VitestPluginContext): Promise<void> {
    if (!project.config.browser.enabled) project.config.setupFiles.unshift(WORKER_SETUP);
    experimental_defineCacheKeyGenerator?.(({ id }) => {
      const file = sourceFileOf(id);
      return file && (bundle.tryModuleOf(file)?.version ?? false);
    });
    // Tests are often left out of the tsconfig, and their blocks shape the code that they test.
    const { testFiles } = await project.globTestFiles();
    bundle.programs.setEntries([...testFiles, ...project.config.setupFiles.filter((file) => file !== WORKER_SETUP)]);
  }
  return { name: `${NAME}:vitest`, configureVitest } as Plugin;
}
