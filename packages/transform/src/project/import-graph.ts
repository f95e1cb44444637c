/** For each of the project's own files, the own file that each of its specifiers runs. Plain data. */
export type ImportGraph = Record<string, readonly (readonly [specifier: string, target: string])[]>;

/** `files` and all that they import, directly or not, as far as `enters` lets the search go. */
export function withImports(
  graph: ImportGraph,
  files: Iterable<string>,
  enters: (file: string) => boolean = () => true,
): string[] {
  const reached = new Set(files);
  for (const file of reached) {
    for (const [, target] of graph[file] ?? []) if (enters(target)) reached.add(target);
  }
  return [...reached];
}

/** The edges of both graphs, which have the same files. */
export function merged(first: ImportGraph, second: ImportGraph): ImportGraph {
  return Object.fromEntries(Object.entries(first).map(([file, edges]) => [file, [...edges, ...second[file]]]));
}

export function targetOf(graph: ImportGraph, importer: string, specifier: string): string | undefined {
  return graph[importer]?.find(([written]) => written === specifier)?.[1];
}
