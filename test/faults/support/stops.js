// Marks the places at which V8 can stop a thread: where it enters a function, and where it turns a loop.
import { walk } from "estree-walker";
import MagicString from "magic-string";
import { parseAst } from "rollup/parseAst";

/** Each place calls `host.mayStop` with its position in the source. */
export function withStops(source) {
  const text = new MagicString(source);
  const stopBefore = (node) => {
    const stop = `host.mayStop(${node.start})`;
    if (node.type === "BlockStatement") text.appendLeft(node.start + 1, `${stop};`);
    else if (node.type.endsWith("Statement")) text.prependRight(node.start, `{${stop};`).appendLeft(node.end, "}");
    else text.prependRight(node.start, `(${stop},`).appendLeft(node.end, ")");
  };
  walk(parseAst(source), {
    leave(node) {
      if (/^(While|For)Statement$/.test(node.type)) stopBefore(node.test ?? node.body);
      else if (/Function|^(DoWhile|ForOf|ForIn)Statement$/.test(node.type)) stopBefore(node.body);
    },
  });
  return text.toString();
}
