// What a library's function does, going by its entry.
import type { Invocations } from "../invocations.js";
import type { Program } from "../program.js";
import { type Effect, type Site, vouchedFor } from "../site.js";
import { keyOf } from "../syntax.js";
import type { LibraryFunction } from "./libraries.js";

export function labelOf({ declaration, role }: LibraryFunction): string {
  return `${keyOf(declaration) ?? "default"}${role.startsWith(":") ? "" : "()"}`;
}

export function sitesOfEntry(target: LibraryFunction, program: Program, invocations: Invocations): Site[] {
  const { declaration: node, entry } = target;
  const { effects = {}, opens = {} } = entry;
  const sites = Object.entries(effects).map(([kind, chain]): Site => ({
    kind: kind as Effect,
    node,
    text: chain.at(-1) ?? labelOf(target),
    via: chain.slice(0, -1),
  }));
  // Behind a call that the library could not follow may be any function that the project has given away.
  if (effects.foreign) sites.push(...invocations.ofSuspects(node, labelOf(target), () => true));
  for (const [key, isAnswered] of Object.entries(opens)) {
    const members = program.libraries.withKey(key);
    const overrides = members.flatMap((member) => invocations.ofOverrides(member));
    const isMissing =
      members.every(({ entry }) => entry.isAbstract) &&
      !overrides.some((site) => site.kind !== "call" || site.isLikely);
    const text = `${key.replace(/:[gs]et$/, "")}()`;
    const reached: Site[] = [...overrides];
    if (program.isLibrary) reached.push({ kind: "foreign", node, text, outside: { member: key } });
    else if (isMissing) reached.push({ kind: "unknown", node, text }, { kind: "foreign", node, text });
    sites.push(...(isAnswered ? reached : reached.flatMap(vouchedFor)));
  }
  return sites;
}
