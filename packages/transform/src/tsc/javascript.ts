// Has tsc emit the JavaScript of rewritten files, so that every option for output means what it does for the others.
import remapping from "@jridgewell/remapping";
import type { ts } from "ts-morph";
import { lazy } from "../analysis/syntax.js";
import { PLUGIN_NAME, type PluginEntry } from "../project/plugin-options.js";
import type { Rewritten } from "./compile-project.js";
import { flatProgram, nameOf } from "./flat-program.js";
import { type Compiler, ONLY_JAVASCRIPT, type TscProgram } from "./internals.js";

const CONST_ENUM = /\bconst\s+(?:enum\b|\/[/*])/;
const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+$/;

export interface EmittedJavaScript {
  code?: string;
  /** Absent if it is inline. */
  map?: string;
}

export type JavaScriptEmitter = (file: ts.SourceFile, transformers?: ts.CustomTransformers) => EmittedJavaScript;

export function javaScriptEmitter(
  original: TscProgram,
  compiler: Compiler,
  rewritten: ReadonlyMap<string, Rewritten>,
  runsPlugins: boolean,
): JavaScriptEmitter {
  const options = original.getCompilerOptions();
  // ts-patch ties a transformer to one program, so the others are made again for this one.
  const plugins = ((runsPlugins && options.plugins) || []) as unknown as PluginEntry[];
  const others = plugins.filter(
    (entry) => entry.transform && entry.transform !== PLUGIN_NAME && !entry.transformProgram,
  );
  const program = lazy(() =>
    flatProgram(original, {
      compiler,
      options: {
        ...options,
        plugins: others as unknown as ts.PluginImport[],
        rootDir: original.getCommonSourceDirectory(),
        noCheck: true,
        noEmitOnError: false,
        // Otherwise the type of each access is worked out again, in case it is a member of a `const enum`.
        isolatedModules:
          options.isolatedModules || !original.getSourceFiles().some(({ text }) => CONST_ENUM.test(text)),
      },
      findsNewImports: others.length > 0,
      treeOf(file, parse) {
        const name = nameOf(file, original);
        // A program writes a file's names into its tree, which only those that get the same names can share.
        const canShare = file.path === file.resolvedPath && name === file.fileName;
        return canShare && !rewritten.has(name) ? file : parse(rewritten.get(name)?.code ?? file.text);
      },
    }),
  );

  return (file, transformers) => {
    const name = nameOf(file, original);
    const leadBack = (map: string): string => toOriginal(map, rewritten.get(name)!, file.text);
    const leadBackInline = (map: string): string =>
      Buffer.from(leadBack(Buffer.from(map, "base64").toString())).toString("base64");
    const emitted: EmittedJavaScript = {};
    const collect: ts.WriteFileCallback = (path, text) => {
      if (path.endsWith(".map")) emitted.map = leadBack(text);
      else emitted.code = options.inlineSourceMap ? text.replace(INLINE_MAP, leadBackInline) : text;
    };
    const given = others.length > 0 ? undefined : transformers;
    program().emit(program().getSourceFile(name), collect, undefined, ONLY_JAVASCRIPT, given);
    return emitted;
  };
}

function toOriginal(text: string, { maps }: Rewritten, source: string): string {
  const map = JSON.parse(text);
  const { names, mappings } = remapping([map, ...maps()], () => null, true);
  return JSON.stringify({ ...map, names, mappings, ...(map.sourcesContent && { sourcesContent: [source] }) });
}
