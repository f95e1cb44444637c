// A keyed hash of any value, with the rounds of HalfSipHash-1-3: without the seed, nobody can choose keys that collide.
import { constantWord } from "../heap/words.js";
import { anchorOf } from "../objects/handles.js";
import { NOT_SHORT, pack, packedHalves } from "./short-text.js";

export const HASH_BITS = 30;
/** Stands for the hash of a value that shared memory cannot hold. */
export const NO_HASH = -1;

const SHORT_TEXT = 0;
const OTHER_TEXT = 1;
const BIGINT = 2;
const NUMBER = 3;
const CONSTANT = 4;
const OBJECT = 5;

const number = new Float64Array(1);
const pair = new Int32Array(number.buffer);
/** Longer texts get an array of their own. */
const units = new Int32Array(512);

/** Keys that a Map takes for the same have the same hash. */
export function hashOf(key: unknown, seedLow: number, seedHigh: number): number {
  if (typeof key !== "string") return hashOfOther(key, seedLow, seedHigh);
  const halves = pack(key);
  if (halves === NOT_SHORT) return hashOfText(key, OTHER_TEXT, seedLow, seedHigh);
  return mix(seedLow, seedHigh, packedHalves, halves, (key.length << 3) | SHORT_TEXT);
}

function hashOfOther(key: unknown, seedLow: number, seedHigh: number): number {
  if (typeof key === "number" && key === key) {
    number[0] = key === 0 ? 0 : key;
    return mix(seedLow, seedHigh, pair, 2, NUMBER);
  }
  if (typeof key === "bigint") return hashOfText(key.toString(16), BIGINT, seedLow, seedHigh);
  if (key === null || key === undefined || typeof key === "boolean" || typeof key === "number") {
    pair[0] = constantWord(key);
    return mix(seedLow, seedHigh, pair, 1, CONSTANT);
  }
  const anchor = anchorOf(key);
  if (anchor === undefined) return NO_HASH;
  pair[0] = anchor.address;
  pair[1] = anchor.header;
  return mix(seedLow, seedHigh, pair, 2, OBJECT);
}

function hashOfText(text: string, kind: number, seedLow: number, seedHigh: number): number {
  const { length } = text;
  const count = (length + 1) >> 1;
  const words = count <= units.length ? units : new Int32Array(count);
  for (let at = 0; at < length; at += 2) {
    words[at >> 1] = text.charCodeAt(at) | (at + 1 < length ? text.charCodeAt(at + 1) << 16 : 0);
  }
  return mix(seedLow, seedHigh, words, count, (length << 3) | kind);
}

/** The message is the first `count` words, and then `last`, which tells lengths and kinds of key apart. @outOfLine */
function mix(seedLow: number, seedHigh: number, words: Int32Array, count: number, last: number): number {
  let v0 = seedLow | 0;
  let v1 = seedHigh | 0;
  let v2 = seedLow ^ 0x6c796765;
  let v3 = seedHigh ^ 0x74656462;
  for (let round = 0; round < count + 4; round++) {
    const word = round < count ? words[round] : round === count ? last : 0;
    if (round === count + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = rotate(v1, 5) ^ v0;
    v0 = rotate(v0, 16);
    v2 = (v2 + v3) | 0;
    v3 = rotate(v3, 8) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = rotate(v3, 7) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = rotate(v1, 13) ^ v2;
    v2 = rotate(v2, 16);
    v0 ^= word;
  }
  return (v1 ^ v3) >>> (32 - HASH_BITS);
}

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Drawn in bulk, because each call for randomness costs more than making a map. */
const randomWords = new Int32Array(128);
let wordsLeft = 0;

export function randomWord(): number {
  if (wordsLeft === 0) wordsLeft = crypto.getRandomValues(randomWords).length;
  return randomWords[--wordsLeft];
}
