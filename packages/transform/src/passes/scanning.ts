// A small loop that only reads gets a second copy with lighter barriers, for when no other thread commits.
import { ts } from "ts-morph";
import { contains, isAccess, isInside } from "../analysis/syntax.js";
import { code, type Code } from "../emit/code.js";
import type { Emitter } from "../emit/emitter.js";
import { moved } from "./blocks.js";
import { compiledRead } from "./places.js";

/** In characters. A larger loop spends less of its time in barriers, and its copy would be more to read. */
const LARGEST_LOOP = 400;

export function onlyScans(loop: ts.Node, emitter: Emitter): boolean {
  const { addresses, program, sites, types } = emitter.analysis;
  if (loop.getWidth() > LARGEST_LOOP || emitter.loopCopy !== undefined) return false;
  const isScanned = (node: ts.Node): boolean =>
    isAccess(node) &&
    compiledRead(node, emitter) !== undefined &&
    (types.isNumber(program.typeOf(node)) || addresses.yieldsAddress(node));
  const isCall = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isForOfStatement(node) ||
    (types.isOnShared(node) && !isScanned(node));
  return (
    contains(loop, isScanned) &&
    !contains(loop, isCall, () => true) &&
    sites.within(loop).every(({ kind }) => kind === "loop")
  );
}

export function bothCopies(loop: ts.Node, emitter: Emitter): Code {
  const [scanning, general] = (["scanning", "general"] as const).map((copy) => {
    emitter.loopCopy = copy;
    // A lifted comparison takes a handle where a plain one takes an address.
    for (const node of emitter.wantedAsAddress) if (isInside(node, loop)) emitter.wantedAsAddress.delete(node);
    return moved(emitter.copy(loop), loop.getStart(), loop, 1, emitter);
  });
  emitter.loopCopy = undefined;
  return code`if (${emitter.call("TM_CAN_SCAN")}) {\n\t${scanning}\n} else {\n\t${general}\n}`;
}
