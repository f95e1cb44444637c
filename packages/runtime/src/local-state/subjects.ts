// Which object a change falls on. Behind a Proxy that is its target, so that saving and undoing run no trap.
import { tx } from "../engines/state.js";
import { anchorOf } from "../objects/handles.js";

let targets: WeakMap<object, object> | undefined;

function recordProxy<T extends object>(proxy: T, target: T): T {
  (targets ??= new WeakMap()).set(proxy, unwrap(target));
  return proxy;
}

function RecordingProxy(target: object, handler: ProxyHandler<object>): object {
  return recordProxy(new Proxy(target, handler), target);
}

RecordingProxy.revocable = (target: object, handler: ProxyHandler<object>): object => {
  const made = Proxy.revocable(target, handler);
  recordProxy(made.proxy, target);
  return made;
};

/** This works outside blocks too, where most proxies are made. */
export function recordingProxies<T>(constructor: T): T {
  return constructor === Proxy ? (RecordingProxy as T) : constructor;
}

export function unwrap(object: object): object {
  return targets === undefined ? object : (targets.get(object) ?? object);
}

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** What to save before `target` changes: nothing outside a block, or if it is primitive or shared. */
export function subjectOf(target: unknown): object | undefined {
  if (tx.depth <= 0 || !isObject(target)) return undefined;
  const subject = unwrap(target);
  return Array.isArray(subject) || anchorOf(subject) === undefined ? subject : undefined;
}
