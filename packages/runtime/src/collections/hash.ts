// A keyed hash of any value, with the rounds of HalfSipHash-1-3: without the seed, nobody can choose keys that collide.
import { constantWord } from "../heap/words.js";
import { anchorOf } from "../objects/handles.js";

export const HASH_BITS = 30;
/** Stands for the hash of a value that shared memory cannot hold. */
export const NO_HASH = -1;

const STRING = 0;
const BIGINT = 1;
const NUMBER = 2;
const CONSTANT = 3;
const OBJECT = 4;

const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);

/** Keys that a Map takes for the same have the same hash. */
export function hashOf(key: unknown, seedLow: number, seedHigh: number): number {
  if (typeof key === "string") return mix(seedLow, seedHigh, STRING, key, 0, 0);
  if (typeof key === "number" && key === key) {
    number[0] = key === 0 ? 0 : key;
    return mix(seedLow, seedHigh, NUMBER, "", halves[0], halves[1]);
  }
  if (typeof key === "bigint") return mix(seedLow, seedHigh, BIGINT, key.toString(16), 0, 0);
  if (key === null || key === undefined || typeof key === "boolean" || typeof key === "number") {
    return mix(seedLow, seedHigh, CONSTANT, "", constantWord(key), 0);
  }
  const anchor = anchorOf(key);
  return anchor === undefined ? NO_HASH : mix(seedLow, seedHigh, OBJECT, "", anchor.address, anchor.header);
}

/** The message is the text, two code units a word, or else `low` and `high`; then a word of its length and kind. */
function mix(seedLow: number, seedHigh: number, kind: number, text: string, low: number, high: number): number {
  let v0 = seedLow | 0;
  let v1 = seedHigh | 0;
  let v2 = seedLow ^ 0x6c796765;
  let v3 = seedHigh ^ 0x74656462;
  const { length } = text;
  const words = kind <= BIGINT ? (length + 1) >> 1 : 2;
  for (let round = 0; round < words + 4; round++) {
    let word = 0;
    if (2 * round + 1 < length) word = text.charCodeAt(2 * round) | (text.charCodeAt(2 * round + 1) << 16);
    else if (2 * round < length) word = text.charCodeAt(2 * round);
    else if (round < words) word = round === 0 ? low : high;
    else if (round === words) word = (length << 3) | kind;
    else if (round === words + 1) v2 ^= 0xff;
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
