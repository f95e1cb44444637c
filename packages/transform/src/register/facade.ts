import type { RunnableModule } from "./runnable.js";

/**
 * An ES module that stands for a CommonJS one. Node would look for the exports in the TypeScript on disk;
 * given the compiled text instead, it would run that with a `require` that cannot load tstm.
 */
export function commonJsFacade(path: string, { exportNames }: RunnableModule, isEntry: boolean): string {
  return [
    `import Module from "node:module";`,
    `const exports = Module._load(${JSON.stringify(path)}, null, ${isEntry});`,
    ...(exportNames.includes("default") ? [] : ["export default exports;"]),
    ...exportNames
      .map((name) => JSON.stringify(name))
      .map((name, index) => `const value${index} = exports[${name}]; export { value${index} as ${name} };`),
  ].join("\n");
}
