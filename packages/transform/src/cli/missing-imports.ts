import { dirname, resolve } from "node:path";
import { ts } from "ts-morph";
import { displayPath } from "../diagnostics/format.js";
import { targetOf } from "../project/import-graph.js";
import { InputError } from "../project/input-error.js";
import type { Program } from "../project/program.js";

/** Without the file its types are unknown, and the output would be made on a guess. `import()` may expect to fail. */
export function refuseMissingImports({ sources, graph, inputs, project }: Program, files: readonly string[]): void {
  const checker = project.getTypeChecker().compilerObject;
  for (const file of files) {
    for (const literal of sources.get(file)?.specifiers ?? []) {
      const { text, parent } = literal;
      if (ts.isCallExpression(parent) || !/^\.\.?(?:\/|$)/.test(text) || targetOf(graph, file, text)) continue;
      // Declarations with no code beside them, or a bundler's asset.
      if (checker.getSymbolAtLocation(literal) || inputs.isFile(resolve(dirname(file), text.replace(/[?#].*/, ""))))
        continue;
      throw new InputError(`cannot find ${JSON.stringify(text)}, which ${displayPath(file)} imports`);
    }
  }
}
