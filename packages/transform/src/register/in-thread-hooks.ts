// Module hooks for a newer Node. They run in the thread that they serve, which spares it the start of a second one.
import Module, { type LoadFnOutput, type ResolveFnOutput, type ResolveHookContext } from "node:module";
import type { ImportHooks, Resolution } from "./import-hooks.js";

type Next<Result> = (subject: string, context: ResolveHookContext) => Result;
type Hook<Result> = (subject: string, context: ResolveHookContext, next: Next<Result>) => Result;

interface Registry {
  registerHooks(hooks: { resolve: Hook<ResolveFnOutput>; load: Hook<LoadFnOutput> }): void;
}

/** By major version. In earlier releases, any such hook gives imported CommonJS a `require` that lacks half its parts. */
const FIRST_SOUND_MINOR: Record<number, number | undefined> = { 22: 23, 24: 21 };

export function canHookInThread(): boolean {
  const [major, minor] = process.versions.node.split(".").map(Number);
  return "registerHooks" in Module && (major >= 26 || minor >= (FIRST_SOUND_MINOR[major] ?? Infinity));
}

export function hookInThread(hooks: ImportHooks): void {
  // These hooks see `require` too, which is served as on an older Node.
  const isRequired = ({ conditions }: ResolveHookContext): boolean => conditions.includes("require");
  (Module as unknown as Registry).registerHooks({
    resolve: (specifier, context, next) =>
      isRequired(context) ? next(specifier, context) : finish(hooks.resolve(specifier, context), next),
    load: (url, context, next) => (isRequired(context) ? undefined : hooks.load(url)) ?? next(url, context),
  });
}

function finish(resolution: Resolution, next: Next<ResolveFnOutput>): ResolveFnOutput {
  let step = resolution.next();
  while (!step.done) {
    try {
      step = resolution.next(next(...step.value));
    } catch (error) {
      step = resolution.throw(error);
    }
  }
  return step.value;
}
