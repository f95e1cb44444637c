// A second program over the files of tsc's, which searches for nothing: every import means what it means there.
import { posix } from "node:path";
import type { ts } from "ts-morph";
import type { Compiler, TscFile, TscProgram } from "./internals.js";

export interface FlatSettings {
  readonly compiler: Compiler;
  readonly options: ts.CompilerOptions;
  /** What stands for a file of the original. `parse` makes a tree under that file's name. */
  treeOf(file: TscFile, parse: (text: string) => ts.SourceFile): ts.SourceFile;
  /** Whether to look up the imports that the original does not have. */
  readonly findsNewImports?: boolean;
}

export function nameOf(file: ts.SourceFile, program: ts.Program): string {
  const isAbsolute = /^(?:\/|[a-z]:\/)/i.test(file.fileName);
  return isAbsolute ? file.fileName : posix.join(program.getCurrentDirectory().replaceAll("\\", "/"), file.fileName);
}

/** By specifier, the files that `file` imports. */
export function importsOf(file: ts.SourceFile, program: TscProgram): Map<string, ts.SourceFile> {
  const targets = new Map<string, ts.SourceFile>();
  program.forEachResolvedModule(({ resolvedModule }, specifier) => {
    const target = resolvedModule && (program.getSourceFile(resolvedModule.resolvedFileName) as TscFile | undefined);
    if (target) targets.set(specifier, target.redirectInfo?.redirectTarget ?? target);
  }, file);
  return targets;
}

export function flatProgram(original: TscProgram, settings: FlatSettings): ts.Program {
  const { compiler, treeOf, findsNewImports = false } = settings;
  const distinct = (original.getSourceFiles() as TscFile[]).filter(({ redirectInfo }) => !redirectInfo);
  const files = new Map(distinct.map((file) => [nameOf(file, original), file]));
  const options: ts.CompilerOptions = {
    ...settings.options,
    lib: undefined,
    noLib: true,
    types: [],
    noResolve: !findsNewImports,
    suppressOutputPathCheck: true,
  };
  const disk = compiler.createCompilerHost(options);
  const cache = compiler.createModuleResolutionCache(
    original.getCurrentDirectory(),
    disk.getCanonicalFileName,
    options,
  );
  const host: ts.CompilerHost = {
    ...disk,
    jsDocParsingMode: compiler.JSDocParsingMode.ParseForTypeErrors,
    // Without it, each file looks for its package.json anew.
    getModuleResolutionCache: () => cache,
    getCurrentDirectory: () => original.getCurrentDirectory(),
    getSourceFile(name, parsing) {
      const file = files.get(name);
      if (file === undefined) return disk.getSourceFile(name, parsing);
      return treeOf(file, (text) => compiler.createSourceFile(name, text, parsing));
    },
    resolveModuleNameLiterals(literals, importer) {
      const known = files.has(importer) ? importsOf(files.get(importer)!, original) : undefined;
      return literals.map(({ text }) => {
        const target = known?.get(text);
        if (target) return { resolvedModule: resolutionOf(nameOf(target, original)) };
        if (!findsNewImports) return { resolvedModule: undefined };
        return compiler.resolveModuleName(
          text,
          importer,
          options,
          disk,
          undefined,
          undefined,
          compiler.ModuleKind.ESNext,
        );
      });
    },
  };
  return compiler.createProgram({ rootNames: [...files.keys()], options, host });
}

function resolutionOf(resolvedFileName: string): ts.ResolvedModuleFull {
  return { resolvedFileName, extension: /(?:\.d)?\.\w+$/.exec(resolvedFileName)![0] };
}
