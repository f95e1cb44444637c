// The TypeScript that `tstm build` runs.
import { createRequire } from "node:module";
import { posix, resolve } from "node:path";
import { ts } from "ts-morph";
import { standardLibraries } from "../project/standard-libraries.js";
import type { Compiler } from "../tsc/internals.js";
import { withCarefulFiles } from "./files.js";

export interface Toolchain {
  readonly compiler: Compiler;
  readonly system: ts.System;
  /** Whether this is one of the standard declarations that ts-morph keeps on one line. */
  isMinified(file: ts.SourceFile | undefined): boolean;
}

/** TypeScript 6 reads a tsconfig with other defaults than 5.9 does, so a project on 5.9 is built by its own. */
export function toolchainFor(folder: string): Toolchain {
  const require = createRequire(resolve(folder, "package.json"));
  if (!installedVersion(require)?.startsWith("5.9.")) return bundled();
  const compiler = require("typescript") as Compiler;
  return { compiler, system: withCarefulFiles(compiler.sys), isMinified: () => false };
}

function installedVersion(require: NodeJS.Require): string | undefined {
  try {
    return (require("typescript/package.json") as { version: string }).version;
  } catch {
    return undefined;
  }
}

function bundled(): Toolchain {
  const libraries = standardLibraries(posix.dirname(ts.sys.getExecutingFilePath().replaceAll("\\", "/")));
  const disk = withCarefulFiles(ts.sys);
  return {
    compiler: ts as Compiler,
    system: {
      ...disk,
      fileExists: (path) => libraries.has(path) || disk.fileExists(path),
      readFile: (path, encoding) => libraries.get(path) ?? disk.readFile(path, encoding),
    },
    isMinified: (file) => file !== undefined && libraries.has(file.fileName),
  };
}
