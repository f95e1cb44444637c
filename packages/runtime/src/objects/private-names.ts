// The `#private` names of shared classes. A handle for another thread's object never ran the constructor, so it cannot
// have JavaScript's own. A symbol stands for each name instead, and the class's layout answers the brand check.
import { freed } from "../errors.js";
import { type ClassLayout, layoutOfRow, type SharedClass } from "./classes.js";
import { type Anchor, anchorOf, expectAnchor, NO_ANCHOR } from "./handles.js";

/** Each evaluation of a class gets keys of its own. The result is for a constant of the type `unique symbol`. */
export function privateName(storedName: string): never {
  return Symbol(storedName) as never;
}

/** As the source spells it. */
function spellingOf({ description = "" }: symbol): string {
  return description.slice(description.indexOf("#"));
}

export function brandError(key: symbol): TypeError {
  return new TypeError(`Cannot use the private member ${spellingOf(key)} of an object whose class did not declare it.`);
}

/** Whether the object's class has the name at `position`, and its constructor has come as far as that. */
function holds(anchor: Anchor, key: symbol, position: number): boolean {
  if (anchor === NO_ANCHOR) return false;
  const { privateNames } = layoutOfAnchor(anchor);
  return position < privateNames.length - anchor.missingNames && privateNames[position] === key;
}

/** Only what stands for a freed object has no row. */
function layoutOfAnchor({ row }: Anchor): ClassLayout {
  if (row === 0) throw freed();
  return layoutOfRow(row);
}

/** The slot of a private field, 0 for a brand, and undefined if the object does not have the name. */
export function slotOfPrivate(anchor: Anchor, key: symbol): number | undefined {
  if (anchor === NO_ANCHOR) return undefined;
  const member = layoutOfAnchor(anchor).privateMembers.get(key);
  return member && holds(anchor, key, member.position) ? member.slot : undefined;
}

/** `#name in object`. A method or an accessor is asked for by its class's brand. */
export function hasPrivate<T>(object: unknown, key: symbol): object is T {
  if (Object(object) !== object) throw new TypeError(`Cannot search ${String(object)} for a private member.`);
  return slotOfPrivate(anchorOf(object) ?? NO_ANCHOR, key) !== undefined;
}

/** Adds the next of its private names to an object under construction. */
export function addPrivate(object: object, key: symbol): Anchor {
  const anchor = expectAnchor(object);
  // A base class's constructor has returned another object.
  const next = anchor === NO_ANCHOR ? undefined : layoutOfAnchor(anchor).privateNames;
  if (next?.[next.length - anchor.missingNames] !== key) throw brandError(key);
  anchor.missingNames--;
  return anchor;
}

/** `object[brand]` is the object if it has the brand. For any other it is undefined, so the access that follows throws. */
export function defineBrand({ prototype }: SharedClass, brand: symbol, position: number): void {
  Object.defineProperty(prototype, brand, {
    get(this: object) {
      return holds(expectAnchor(this), brand, position) ? this : undefined;
    },
  });
}

/** A field lives on the prototype, where no copy or listing of an object finds it. */
export function definePrivateField(
  { prototype }: SharedClass,
  key: symbol,
  position: number,
  { get, set }: PropertyDescriptor,
): void {
  const checked = (object: object): object => {
    if (!holds(expectAnchor(object), key, position)) throw brandError(key);
    return object;
  };
  Object.defineProperty(prototype, key, {
    get(this: object) {
      return get!.call(checked(this));
    },
    set(this: object, value: unknown) {
      set!.call(checked(this), value);
    },
  });
}

/** Unlike a public one, a private method cannot be assigned, and an accessor without a getter cannot be read. */
export function restrictPrivateMethod({ prototype }: SharedClass, key: symbol): void {
  const { value, get, set } = Object.getOwnPropertyDescriptor(prototype, key)!;
  const refuseRead = (): never => {
    throw new TypeError(`The private accessor ${spellingOf(key)} has no getter.`);
  };
  Object.defineProperty(prototype, key, get || set ? { get: get ?? refuseRead } : { writable: false });
  if (value?.name === `[${key.description}]`) Object.defineProperty(value, "name", { value: spellingOf(key) });
}
