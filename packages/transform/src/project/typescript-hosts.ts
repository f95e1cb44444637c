import { resolve } from "node:path";
import { ts } from "ts-morph";
import type { Inputs } from "./inputs.js";
import type { Listing } from "./probes.js";
import type { Resolver } from "./resolver.js";
import { standardLibraries } from "./standard-libraries.js";
import type { Trees } from "./trees.js";

/** The matcher behind `ts.sys.readDirectory`: unlike that, it lets its caller see which folders it lists. */
const { matchFiles } = ts as unknown as {
  matchFiles(
    root: string,
    extensions: readonly string[],
    excludes: readonly string[] | undefined,
    includes: readonly string[],
    caseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    list: (folder: string) => Listing,
    realPath: (path: string) => string,
  ): string[];
};

/** TypeScript's view of `inputs`, for reading tsconfig files and resolving modules. */
export function typeScriptHost(inputs: Inputs): ts.ParseConfigHost {
  return {
    useCaseSensitiveFileNames: true,
    fileExists: inputs.isFile,
    directoryExists: inputs.isFolder,
    realpath: inputs.realPath,
    readFile: (path) => (inputs.isFile(path) ? inputs.text(path) : undefined),
    readDirectory: (root, extensions, excludes, includes, depth) =>
      matchFiles(root, extensions, excludes, includes, true, root, depth, inputs.list, inputs.realPath),
  };
}

const LIBRARY_FOLDER = "/node_modules/typescript/lib";

/** The same for a program, which writes nothing. */
export function compilerHost(inputs: Inputs, trees: Trees, resolver: Resolver): ts.CompilerHost {
  const libraries = standardLibraries(LIBRARY_FOLDER);
  const { fileExists, directoryExists, realpath, readFile } = typeScriptHost(inputs);
  return {
    fileExists,
    directoryExists,
    realpath,
    readFile,
    getSourceFile(path) {
      const text = libraries.get(path) ?? readFile(path);
      return text === undefined ? undefined : trees.of(path, text);
    },
    resolveModuleNameLiterals: (literals, importer) =>
      literals.map(({ text }) => ({ resolvedModule: resolver.resolve(text, resolve(importer)) })),
    getDirectories: (folder) => inputs.list(folder).directories,
    getDefaultLibFileName: (options) => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (path) => path,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    writeFile() {},
  };
}
