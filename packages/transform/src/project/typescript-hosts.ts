import { InMemoryFileSystemHost, ts, type FileSystemHost } from "ts-morph";
import type { Inputs } from "./inputs.js";
import type { Listing } from "./probes.js";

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

/** ts-morph's view of `inputs`. Whatever it writes stays in memory. */
export function morphFileSystem(inputs: Inputs): FileSystemHost {
  return Object.assign(new InMemoryFileSystemHost(), {
    fileExistsSync: inputs.isFile,
    directoryExistsSync: inputs.isFolder,
    realpathSync: inputs.realPath,
    readFileSync(path: string): string {
      // ts-morph knows a missing file by this code.
      if (!inputs.isFile(path)) throw Object.assign(new Error(`no file ${path}`), { code: "ENOENT" });
      return inputs.text(path);
    },
  });
}
