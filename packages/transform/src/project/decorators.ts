// swc's lowering of decorators moves the computed keys of every class, so it is left to the files that need it.
import type { Options } from "@swc/core";
import { ts } from "ts-morph";
import { contains } from "../analysis/syntax.js";
import { parseModule } from "./module-syntax.js";

/** `accessor` fields count, since the same step lowers them. */
export function hasDecorators(file: string, code: string): boolean {
  const isLowered = (node: ts.Node): boolean => ts.isDecorator(node) || ts.isAutoAccessorPropertyDeclaration(node);
  return /@|\baccessor\b/.test(code) && contains(parseModule(file, code), isLowered, () => true);
}

export function withoutDecorators({ jsc, ...options }: Options): Options {
  const parser = jsc?.parser && { ...jsc.parser, decorators: false };
  return { ...options, jsc: { ...jsc, parser, transform: { ...jsc?.transform, decoratorVersion: undefined } } };
}
