// Looks a function up. Only what is listed is harmless.
import { type Behaviour, type Catalogue, type Rule, UNLISTED } from "./behaviour.js";
import { HOST } from "./host.js";
import { LANGUAGE, ownerInCatalogue } from "./language.js";
import type { Origin } from "./origins.js";
import { COLLECTION, OTHER_RUNTIME, RUNTIME } from "./runtime.js";

export function behaviourOf({ source, module, owner, name }: Origin): Behaviour {
  if (source === "package") return UNLISTED;
  if (source === "tstm") return (owner === undefined ? RUNTIME.get(`.${name}`) : ofCollection(name)) ?? OTHER_RUNTIME;
  if (source === "language") return lookUp(LANGUAGE, [ownerInCatalogue(owner ?? "")], name);
  // A class's methods are not harmless because their module's functions of the same name are.
  const owners = owner === undefined ? [module ?? "", "", "*"] : [owner, "*"];
  const found = lookUp(HOST, owners, name);
  return found === UNLISTED && module !== undefined ? (HOST.get(`${module}.*`) ?? UNLISTED) : found;
}

function lookUp(catalogue: Catalogue, owners: string[], name: string): Behaviour {
  for (const key of [name, "*"])
    for (const owner of owners) {
      const found = catalogue.get(`${owner}.${key}`);
      if (found) return found;
    }
  return UNLISTED;
}

/** A method of one of tstm's collections. */
export function ofCollection(name: string): Behaviour | undefined {
  return RUNTIME.get(`${COLLECTION}.${name}`);
}

/** Of the methods of this name that the language's commonest classes have. */
export function rulesOfMethod(name: string): Rule[] {
  const owners = ["Array", "Map", "Set", "String", "RegExp", "Iterator", "Function", "Promise", "Object"];
  return owners.flatMap((owner) => LANGUAGE.get(`${owner}.${name}`)?.rule ?? []);
}

const namesOf = (test: (behaviour: Behaviour) => unknown): ReadonlySet<string> =>
  new Set([...LANGUAGE, ...HOST, ...RUNTIME].flatMap(([key, found]) => (test(found) ? key.split(".")[1] : [])));

export const LISTED_NAMES = namesOf(() => true);
/** Of the methods that change their receiver in a way that the runtime can undo. */
export const MUTATOR_NAMES = namesOf(({ saving, subject }) => saving === "call" && subject === "receiver");
