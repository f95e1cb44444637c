// Most keys are short strings of one-byte characters. Such a key is packed once, in the form of a blob's text,
// and is then hashed and compared four characters at a time.
import { isPlain, logBits } from "../barriers/logging.js";
import { BITS } from "../engines/facts.js";
import { NARROW_PER_WORD, TEXT } from "../heap/blobs.js";
import { heap } from "../heap/memory.js";
import { blobAddress, STRING_TAG, TAGGED, tagOf } from "../heap/words.js";

const MOST_WORDS = 10;
export const NOT_SHORT = -1;

/** The text that was packed last, as the halves of its words. */
export const packedHalves = new Int32Array(2 * MOST_WORDS);
const packed = { text: "", halves: 0 };

/** Returns how many halves of `packedHalves` now hold the text. The rest of the last word is 0. */
export function pack(text: string): number {
  const { length } = text;
  packed.text = text;
  if (length > MOST_WORDS * NARROW_PER_WORD) return (packed.halves = NOT_SHORT);
  let halves = 0;
  let allBits = 0;
  for (let index = 0; index < length; halves++) {
    const end = Math.min(index + 4 - (halves & 1), length);
    let half = 0;
    for (let shift = 0; index < end; shift += 8) {
      const unit = text.charCodeAt(index++);
      allBits |= unit;
      half |= unit << shift;
    }
    packedHalves[halves] = half;
  }
  if ((halves & 1) === 1) packedHalves[halves] = 0;
  return (packed.halves = allBits > 0xff ? NOT_SHORT : halves);
}

/**
 * Negative if `text` comes before the string at `address`, 0 if it is the same; undefined if either is not of the
 * simple kind. It logs the words that decide, by value, so it does not matter whether the blob is reused meanwhile.
 */
export function compareShortText(text: string, address: number): number | undefined {
  const { i32 } = heap;
  const halves = text === packed.text ? packed.halves : pack(text);
  const low = i32[2 * address];
  if (halves === NOT_SHORT || !isPlain(address) || i32[2 * address + 1] !== TAGGED || tagOf(low) !== STRING_TAG)
    return undefined;
  // Logging can start a validation, so each word is logged before the next is read.
  logBits(address, BITS, low, TAGGED);
  const blob = blobAddress(low);
  const header = i32[2 * blob];
  logBits(blob, BITS, header, i32[2 * blob + 1]);
  if ((header & 1) === 1) return undefined;
  const length = header >>> 1;
  let word = blob + TEXT;
  let order = 0;
  for (let half = 0, left = length; half < halves && left > 0 && order === 0; half += 2, left -= NARROW_PER_WORD) {
    // A validation may have run another search.
    if (packed.text !== text) pack(text);
    const lower = i32[2 * word];
    const upper = i32[2 * word + 1];
    order = compareHalves(packedHalves[half], lower) || compareHalves(packedHalves[half + 1], upper);
    logBits(word++, BITS, lower, upper);
  }
  return order || text.length - length;
}

/** The first character is the lowest byte. */
function compareHalves(left: number, right: number): number {
  if (left === right) return 0;
  const shift = (31 - Math.clz32((left ^ right) & -(left ^ right))) & ~7;
  return ((left >> shift) & 0xff) - ((right >> shift) & 0xff);
}
