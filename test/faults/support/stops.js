// Marks the places at which V8 can stop a thread: where it enters a function, where it turns a loop, and where a
// WebAssembly function returns.
import { walk } from "estree-walker";
import MagicString from "magic-string";
import { parseAst } from "rollup/parseAst";

/** They end in WebAssembly that changes the heap. The stop is at each call, so that every caller counts as a place. */
const INTO_WEBASSEMBLY = ["compareAndSet", "raiseCounter"];

/** Each place calls `host.mayStop` with its position in the source. */
export function withStops(source) {
  const text = new MagicString(source);
  const stopBefore = (node) => {
    const stop = `host.mayStop(${node.start})`;
    if (node.type === "BlockStatement") text.appendLeft(node.start + 1, `${stop};`);
    else if (node.type.endsWith("Statement")) text.prependRight(node.start, `{${stop};`).appendLeft(node.end, "}");
    else text.prependRight(node.start, `(${stop},`).appendLeft(node.end, ")");
  };
  const unseen = new Set(INTO_WEBASSEMBLY);
  const stopAfter = (call) => {
    unseen.delete(call.callee.name);
    text.prependRight(call.start, `stopAfter(${-call.start}, `).appendLeft(call.end, ")");
  };
  walk(parseAst(source), {
    leave(node) {
      if (/^(While|For)Statement$/.test(node.type)) stopBefore(node.test ?? node.body);
      else if (/Function|^(DoWhile|ForOf|ForIn)Statement$/.test(node.type)) stopBefore(node.body);
      else if (node.type === "CallExpression" && INTO_WEBASSEMBLY.includes(node.callee.name)) stopAfter(node);
    },
  });
  if (unseen.size > 0) throw new Error(`The runtime no longer calls ${[...unseen]}.`);
  return `const stopAfter = (place, result) => (host.mayStop(place), result); ${text}`;
}
