// Clients that know what the server must answer.
import assert from "node:assert/strict";
import { range, seededRandom } from "../support/numbers.js";
import type { LruCache } from "./cache.js";
import { digest } from "./digest.js";

const CLIENTS = 8;

/** Expects an empty cache of this capacity behind `url`. Makes `requests` requests in turn, then as many at once. */
export async function checkServer(url: string, cache: LruCache, capacity: number, requests: number): Promise<void> {
  const random = seededRandom(capacity);
  const digests = new Map(range(2 * capacity).map((number) => [`clé ${number}`, digest(`clé ${number}`)]));
  const keys = [...digests.keys()];
  let hits = 0;

  async function request(key: string): Promise<boolean> {
    const response = await fetch(`${url}?${new URLSearchParams({ key })}`);
    assert.equal(await response.text(), digests.get(key), `the answer for "${key}" is wrong`);
    const isHit = response.headers.get("X-Cache") === "hit";
    if (isHit) hits++;
    return isHit;
  }

  // One at a time, the pool must behave as a single cache, whichever worker answers.
  let recent: string[] = [];
  for (let turn = 0; turn < requests; turn++) {
    const key = keys[random(keys.length)];
    assert.equal(await request(key), recent.includes(key), `"${key}" hit or missed wrongly`);
    recent = [...recent.filter((other) => other !== key), key].slice(-capacity);
  }
  assert.deepEqual(cache.keys(), recent, "the main thread sees another order of use");

  let unsent = requests;
  const keepAsking = async (): Promise<void> => {
    while (unsent-- > 0) await request(keys[random(keys.length)]);
  };
  await Promise.all(range(CLIENTS).map(keepAsking));
  assert.deepEqual(
    [cache.hits, cache.misses],
    [hits, 2 * requests - hits],
    "the cache's counts differ from the clients'",
  );
  const cached = cache.keys();
  assert.equal(new Set(cached).size, cached.length, "a key is cached twice");
  assert.ok(cached.length >= recent.length && cached.length <= capacity, `the cache holds ${cached.length} entries`);
}
