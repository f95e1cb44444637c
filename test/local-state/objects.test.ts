import assert from "node:assert/strict";
import fc from "fast-check";
import { retry } from "tstm";
import { TM_ATOMIC, TM_FOREIGN, TM_OR_ELSE, TM_PROXY, TM_SAVE, TM_SAVING, TM_WATCHED } from "tstm/abi";
import { test } from "vitest";
import { type Abi, type Call, calls, checkAgainstModel, forceCompaction, undo } from "./support/model.js";

type Bag = Record<PropertyKey, unknown>;

const symbol = Symbol("key");
const keys: PropertyKey[] = ["k0", "k1", "k2", "new", "toString", 7, symbol];
const key = fc.constantFrom(...keys);

function filled(count: number): Bag {
  return Object.fromEntries([[symbol, 0], ...Array.from({ length: count }, (_, index) => [`k${index}`, index])]);
}

/** Its deletions leave tombstones. */
function knownAsLarge(): Bag {
  const object = filled(70);
  undo(() => delete TM_WATCHED(object).k0);
  return object;
}

function perform(object: Bag, call: Call, tm: Abi): unknown {
  const [name, key, value] = call as [string, string, number];
  switch (name) {
    case "assign":
      return (tm.TM_SAVE(object, key)[key] = value);
    case "assignDeleted":
      return (tm.TM_SAVE(object, key)[key] = delete tm.TM_WATCHED(object)[key]);
    case "delete":
      return delete tm.TM_WATCHED(object)[key];
    case "deleteSavingAll":
      return delete tm.TM_SAVE_ALL(object)[key];
    case "has":
      return key in tm.TM_EXPOSED(object, key);
    case "ownKeys":
      return Reflect.ownKeys(tm.TM_EXPOSED(object));
    case "settle":
      return Object.getOwnPropertyNames(tm.TM_SETTLE(object));
    case "merge":
      return tm.TM_SAVING(Object).assign(object, null, { [key]: value }, { k1: value }) === object;
    case "define":
      return tm.TM_SAVING(Reflect).defineProperty(object, key, { value, configurable: true, enumerable: value > 4 });
    case "defineAll":
      return tm.TM_SAVING(Object).defineProperties(object, { [key]: { get: Number, configurable: true } }) === object;
    case "setPrototype":
      return tm.TM_SAVING(Reflect).setPrototypeOf(object, value > 4 ? Object.prototype : null);
    default:
      return tm.TM_SAVING_CALL(Reflect[name as "set"])(object, key, value);
  }
}

test.each<[string, (tm: Abi) => Bag]>([
  ["a small object", () => filled(3)],
  ["a large object", knownAsLarge],
  ["a Proxy", (tm) => tm.TM_PROXY(Proxy).revocable(knownAsLarge(), {}).proxy],
])("%s is undone, with the order of its keys", (_, create) =>
  checkAgainstModel({
    create,
    call: fc.oneof(
      { arbitrary: calls("assign delete delete deleteProperty set", key, fc.nat(9)), weight: 3 },
      calls("assignDeleted deleteSavingAll has ownKeys settle merge define defineAll setPrototype", key, fc.nat(9)),
    ),
    perform: (object, call, { tm }) => perform(object, call, tm),
    view: (object, { isInBlock }) => [
      JSON.stringify(object),
      keys.map((each) => object[each]),
      isInBlock || keys.map((each) => Object.getOwnPropertyDescriptor(object, each)),
    ],
  }),
);

test("deleting from a large object does not list its keys in every block", () => {
  let listings = 0;
  const object = new Proxy(filled(100), { ownKeys: (target) => (listings++, Reflect.ownKeys(target)) });
  for (let index = 0; index < 20; index++) TM_ATOMIC(() => delete TM_WATCHED(object)[`k${index}`]);
  assert.deepEqual([listings, Object.getOwnPropertyNames(object).length], [1, 80]);
});

test("a property that was deleted, added and made read-only, in a log that has been compacted", () => {
  const object = filled(3);
  const change = () => {
    for (const value of [5, 6]) {
      delete TM_WATCHED(object).k2;
      TM_SAVE(object, "k2").k2 = value;
      TM_SAVE(object, "k2").k2 = -value;
    }
    delete TM_WATCHED(object).k2;
    TM_SAVING(Reflect).defineProperty(object, "k2", { value: 9, configurable: true });
    forceCompaction();
    retry();
  };
  TM_OR_ELSE<unknown>(change, Object);
  assert.deepEqual(Object.getOwnPropertyDescriptors(object), Object.getOwnPropertyDescriptors(filled(3)));
});

test("unseen code finds no tombstone", () => {
  const object = knownAsLarge();
  undo(() => {
    delete TM_WATCHED(object).k1;
    TM_FOREIGN();
    assert.ok(!("k1" in object));
  });
  assert.deepEqual(Object.entries(object), Object.entries(filled(70)));
});

test("a deleted property does not hide one of a later prototype", () => {
  const object = knownAsLarge();
  undo(() => {
    delete TM_WATCHED(object).k1;
    assert.equal(TM_SAVING(Object).setPrototypeOf(object, { k1: "inherited" }).k1, "inherited");
  });
  assert.deepEqual(Object.entries(object), Object.entries(filled(70)));
});

test("a deletion from an object that is not extensible", () => {
  const object = Object.preventExtensions(filled(3));
  undo(() => delete TM_WATCHED(object).k1);
  assert.deepEqual(Object.keys(object), ["k0", "k1", "k2"]);
  TM_ATOMIC(() => delete TM_WATCHED(object).k1);
  assert.deepEqual(Object.getOwnPropertyNames(object), ["k0", "k2"]);
});

test("saving and undoing run no getter, setter or trap", () => {
  const seen: PropertyKey[] = [];
  const watching = new Proxy({}, { get: (_, trap) => void seen.push(trap) });
  const target = Object.defineProperty([1, 2], "level", { get: () => seen.push("get"), set: () => seen.push("set") });
  const proxy = new (TM_PROXY(Proxy))(new (TM_PROXY(Proxy))(target, watching), watching);
  undo(() => {
    for (const key of ["level", 0, 5, "length", "other"]) TM_SAVE(proxy, key);
    Object.assign(target, { 0: 9, 5: 9, other: 9 });
  });
  assert.deepEqual([seen, target], [[], [1, 2]]);
});

test("a Map behind a Proxy that binds its methods", () => {
  const map = new Map([[1, 1]]);
  const proxy = new (TM_PROXY(Proxy))(map, { get: (target, key) => Reflect.get(target, key).bind(target) });
  undo(() => [TM_SAVING(proxy).delete(1), TM_SAVING(proxy).set(2, 2)]);
  assert.deepEqual([...map], [[1, 1]]);
});

test("a prototype that is assigned", () => {
  const object: Bag = {};
  undo(() => (TM_SAVE(object, "__proto__").__proto__ = null));
  assert.equal(Object.getPrototypeOf(object), Object.prototype);
});

test("a Date and a RegExp", () => {
  const [date, pattern] = [new Date(5), /a/g];
  undo(() => [TM_SAVING(date).setUTCFullYear(2000), TM_SAVING(pattern).test("ba")]);
  undo(() => TM_SAVING(pattern).compile("b", "y"));
  assert.deepEqual([date.getTime(), pattern.lastIndex, String(pattern)], [5, 0, "/a/g"]);
});
