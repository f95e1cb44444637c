// How shared objects look in Node's console.log: by their values, read in one transaction.
import { TstmError } from "../errors.js";
import { transact } from "../transaction/blocks.js";

export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

export interface InspectOptions {
  readonly depth: number | null;
}
export type Inspect = (value: unknown, options: InspectOptions) => string;

const beingPrinted = new Set<object>();

/** Prints `object` as its class's name and a plain copy of what it holds. */
export function print(
  object: object,
  copy: () => object,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { name } = object.constructor;
  if (depth !== null && depth < 0) return `[${name}]`;
  if (beingPrinted.has(object)) return `[Circular ${name}]`;
  beingPrinted.add(object);
  try {
    const contents = transact(copy);
    const text = inspect(contents, { ...options, depth });
    // A Map or a Set prints its own name, then its size.
    return contents instanceof Map || contents instanceof Set
      ? name + text.slice(text.indexOf("("))
      : `${name}${Array.isArray(contents) ? `(${contents.length})` : ""} ${text}`;
  } catch (error) {
    if (error instanceof TstmError && error.code === "FREED") return "[freed]";
    throw error;
  } finally {
    beingPrinted.delete(object);
  }
}
