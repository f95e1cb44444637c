// What a library's function does, going by its entry.
import { ESCAPED } from "../flow/escapes.js";
import type { Program } from "../program.js";
import { callSite, type Effect, type Site, vouchedFor } from "../site.js";
import { keyOf } from "../syntax.js";
import type { LibraryFunction } from "./libraries.js";
import type { UnseenCalls } from "./unseen-calls.js";

export function labelOf({ declaration, role }: LibraryFunction): string {
  return `${keyOf(declaration) ?? "default"}${role.startsWith(":") ? "" : "()"}`;
}

export function sitesOfEntry(target: LibraryFunction, program: Program, unseenCalls: UnseenCalls): Site[] {
  const { declaration: node, entry } = target;
  const { effects = {}, opens = {} } = entry;
  const sites = Object.entries(effects).map(([kind, chain]): Site => ({
    kind: kind as Effect,
    node,
    text: chain.at(-1) ?? labelOf(target),
    via: chain.slice(0, -1),
    // It does not say what it changes.
    ...(kind === "mutation" && { subjects: [unseenCalls.anything], removes: true }),
  }));
  // Behind a call that the library could not follow may be any function that the project has given away.
  if (effects.foreign) sites.push(callSite(node, labelOf(target), ESCAPED, "excused"));
  if (!entry.isShort) sites.push({ kind: "lengthy", node, text: labelOf(target) });
  for (const [key, isAnswered] of Object.entries(opens)) {
    const members = program.libraries.withKey(key);
    const overrides = members.flatMap((member) => unseenCalls.ofOverrides(member));
    const isMissing =
      members.every(({ entry }) => entry.isAbstract) &&
      !overrides.some((site) => site.kind !== "call" || site.standing === "probable");
    const text = `${key.replace(/:[gs]et$/, "")}()`;
    const reached: Site[] = [...overrides];
    if (program.isLibrary) reached.push({ kind: "foreign", node, text, outside: { member: key } });
    else if (isMissing) reached.push(...unseenCalls.ofUnknown(node, text));
    sites.push(...(isAnswered ? reached : reached.flatMap(vouchedFor)));
  }
  return sites;
}
