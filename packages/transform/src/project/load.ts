import { dirname, resolve } from "node:path";
import { ts } from "ts-morph";
import type { Project } from "../analysis/program.js";
import type { CompilerOptions, Flags } from "../options.js";
import type { ImportGraph } from "./import-graph.js";
import type { Inputs } from "./inputs.js";
import { scanModule, type ModuleSyntax } from "./module-syntax.js";
import { isInstalled, isJavaScript, isSource, isTypeScript, isWithin } from "./paths.js";
import { projectOptions } from "./project-options.js";
import { projectOf } from "./project-of.js";
import { LENIENT_MODULES, Resolver } from "./resolver.js";
import { Tsconfigs, type Tsconfig } from "./tsconfig.js";
import { Trees } from "./trees.js";
import { compilerHost } from "./typescript-hosts.js";

export interface LoadRequest {
  /** Real paths of files. JavaScript among them only lends its imports. */
  readonly roots: readonly string[];
  readonly flags: Flags;
  readonly inputs: Inputs;
  /** Holds earlier output, which is no part of the program even where the tsconfig includes it. */
  readonly outFolder?: string;
  /** From earlier loads of this project. */
  readonly trees?: Trees;
}

export interface LoadedProject {
  readonly project: Project;
  readonly options: CompilerOptions;
  readonly inputs: Inputs;
  /** That of the first root to have one. It sets the options of tstm and of the type checker. */
  readonly config: Tsconfig | undefined;
  readonly graph: ImportGraph;
  /** The program's TypeScript sources. */
  readonly sources: ReadonlyMap<string, ModuleSyntax>;
  /** The files that each source names by URL, such as the entries of workers. */
  readonly urlTargets: ImportGraph;
  /** The specifiers in `graph` that name another package of a workspace. */
  readonly packageImports: ReadonlySet<string>;
  typeScriptOptionsOf(file: string): ts.CompilerOptions;
}

/** The program is the roots, their tsconfigs' files and all they import: a block changes the functions that it calls. */
export function loadProject({ roots, flags, inputs, outFolder, trees = new Trees() }: LoadRequest): LoadedProject {
  const configs = new Tsconfigs(inputs);
  const rootConfigs = new Set(roots.filter(isTypeScript).flatMap((root) => configs.governing(root) ?? []));
  const [config] = rootConfigs as Set<Tsconfig | undefined>;
  const options = projectOptions(config, flags, inputs);
  const resolver = new Resolver(inputs, configs, config);
  const nodeTypes = resolver.nodeTypes(roots[0]);
  const compilerOptions = checkerOptions(config, nodeTypes !== undefined);
  trees.useOptions(compilerOptions);

  const listed = [...rootConfigs].flatMap(({ files }) => [...files]);
  const wanted = listed.filter((file) => inputs.isFile(file) && !(outFolder && isWithin(outFolder, file)));
  const files = new Set([...wanted, ...roots]);
  const links = addImports(files, resolver, (file) => trees.of(file, inputs.text(file)));
  const rootNames = [...(nodeTypes ? [nodeTypes] : []), ...[...files].filter(isTypeScript)];
  const program = ts.createProgram({
    rootNames,
    options: compilerOptions,
    host: compilerHost(inputs, trees, resolver),
  });
  return {
    project: projectOf(program, inputs),
    options,
    inputs,
    config,
    ...links,
    typeScriptOptionsOf: (file) => ((isInstalled(file) ? undefined : configs.governing(file)) ?? config)?.options ?? {},
  };
}

/** Adds to `files` all that they import. */
function addImports(
  files: Set<string>,
  resolver: Resolver,
  treeOf: (file: string) => ts.SourceFile,
): Pick<LoadedProject, "graph" | "sources" | "urlTargets" | "packageImports"> {
  const graph: ImportGraph = {};
  const urlTargets: ImportGraph = {};
  const sources = new Map<string, ModuleSyntax>();
  const packageImports = new Set<string>();
  for (const file of files) {
    if (!isSource(file) && !isJavaScript(file)) continue;
    const syntax = scanModule(treeOf(file));
    if (isSource(file)) sources.set(file, syntax);

    const follow = (text: string, specifier: string): [string, string][] => {
      const target = resolver.runTarget(specifier, file);
      if (!target) return [];
      files.add(target);
      if (resolver.namesPackage(specifier, file)) packageImports.add(text);
      return [[text, target]];
    };
    graph[file] = syntax.specifiers.flatMap(({ text }) => follow(text, text));
    urlTargets[file] = syntax.sourceUrls.flatMap(({ text }) => follow(text, resolve(dirname(file), text)));
  }
  return { graph, sources, urlTargets, packageImports };
}

function checkerOptions(config: Tsconfig | undefined, hasNodeTypes: boolean): ts.CompilerOptions {
  const defaults = { strict: true, jsx: ts.JsxEmit.Preserve, ...(hasNodeTypes && { lib: ["lib.esnext.d.ts"] }) };
  return {
    target: ts.ScriptTarget.ESNext,
    ...(config?.options ?? defaults),
    ...LENIENT_MODULES,
    // Without it a field declared `number | null` would be laid out as a number.
    strictNullChecks: true,
    noResolve: false,
    allowJs: false,
    checkJs: false,
  };
}
