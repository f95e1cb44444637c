import type { JscTarget, Options, ReactConfig } from "@swc/core";
import { ts } from "ts-morph";
import type { ModuleFormat } from "./module-format.js";

/** Every supported Node runs it, and newer syntax (decorators, `using`) is lowered to it. */
export const NODE_TARGET = ts.ScriptTarget.ES2022;

/** A tsconfig's `options` in swc's terms. `target` overrides the syntax level, but not what the tsconfig's implies. */
export function swcOptions(
  file: string,
  options: ts.CompilerOptions,
  format: ModuleFormat,
  target: ts.ScriptTarget | undefined,
): Options {
  const configuredTarget = options.target ?? NODE_TARGET;
  const legacyDecorator = options.experimentalDecorators ?? false;
  return {
    filename: file,
    swcrc: false,
    configFile: false,
    isModule: true,
    sourceMaps: true,
    inputSourceMap: false,
    inlineSourcesContent: false,
    module:
      format === "module" ? { type: "es6" } : { type: "commonjs", ignoreDynamic: true, exportInteropAnnotation: true },
    jsc: {
      parser: { syntax: "typescript", tsx: file.endsWith(".tsx"), decorators: true },
      target: swcTarget(target ?? configuredTarget),
      experimental: { keepImportAttributes: true },
      transform: {
        legacyDecorator,
        decoratorMetadata: legacyDecorator && options.emitDecoratorMetadata,
        decoratorVersion: legacyDecorator ? undefined : "2023-11",
        useDefineForClassFields: options.useDefineForClassFields ?? configuredTarget >= ts.ScriptTarget.ES2022,
        verbatimModuleSyntax: options.verbatimModuleSyntax ?? false,
        react: reactOptions(options),
      },
    },
  };
}

function swcTarget(target: ts.ScriptTarget): JscTarget {
  if (target > ts.ScriptTarget.ES2024) return "esnext";
  // An ES5 constructor function cannot extend `Shared`.
  return `es${2015 + Math.max(0, target - ts.ScriptTarget.ES2015)}` as JscTarget;
}

/** The output has to run, so "preserve" is taken as "react-jsx". */
function reactOptions({ jsx, jsxFactory, jsxFragmentFactory, jsxImportSource }: ts.CompilerOptions): ReactConfig {
  return jsx === ts.JsxEmit.React || jsxFactory
    ? { runtime: "classic", pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
    : { runtime: "automatic", importSource: jsxImportSource, development: jsx === ts.JsxEmit.ReactJSXDev };
}
