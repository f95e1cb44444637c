// Strings and bigints are immutable blocks that belong to the one slot that holds them.
//
//   word 0: length << 1 | wide     word 1: a stamp that no other blob ever has     then the text
//
// The last byte of each word of text stays 0, so that no text can pass for the header of an object.
import { allocate, blockWords } from "./allocator.js";
import { loadAscii, stageAscii, storeStaged } from "./ascii.js";
import { letGo } from "./hand.js";
import { MAX_THREADS } from "./layout.js";
import { heap } from "./memory.js";
import { BLOBS_MADE, thread } from "./threads.js";
import { BIGINT_TAG, blobAddress, blobWord, STRING_TAG, TAGGED, tagOf } from "./words.js";

export const STAMP = 1;
export const TEXT = 2;
export const NARROW_PER_WORD = 7;
const WIDE_PER_WORD = 3;
/** The high half of the least normal number. Stamps are read as numbers, and stay between this and infinity. */
const FIRST_STAMP = 0x00100000;
const DECODE_CHUNK = 4096;

const wordsFor = (length: number, wide: boolean): number =>
  TEXT + Math.ceil(length / (wide ? WIDE_PER_WORD : NARROW_PER_WORD));

function isWide(text: string): boolean {
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits > 0xff;
}

/** Returns the low half of the word that holds the new blob, which is left in hand. @outOfLine */
export function createBlob(value: string | bigint): number {
  const text = typeof value === "string" ? value : value.toString(16);
  const isStaged = stageAscii(text);
  const wide = !isStaged && isWide(text);
  const words = wordsFor(text.length, wide);
  const blob = allocate(words);
  heap.i32[2 * blob] = (text.length << 1) | Number(wide);
  // Written as bits, which have room for 2^52 blobs of each thread; a product would start to round at 2^43.
  const serial = ++heap.f64[thread.record + BLOBS_MADE];
  heap.i32[2 * (blob + STAMP)] = serial;
  heap.i32[2 * (blob + STAMP) + 1] = FIRST_STAMP + ((serial / 2 ** 32) | 0) * MAX_THREADS + thread.number - 1;
  if (isStaged) storeStaged(text.length, blob + TEXT);
  else if (wide) packWide(text, blob + TEXT);
  else packNarrow(text, blob + TEXT);
  return blobWord(blob, typeof value === "string" ? STRING_TAG : BIGINT_TAG);
}

/** For a slot that holds no blob yet, in a block that no other thread can reach. */
export function createBlobIn(slot: number, value: string | bigint): void {
  const low = createBlob(value);
  letGo();
  heap.i32[2 * slot] = low;
  heap.i32[2 * slot + 1] = TAGGED;
}

function packNarrow(text: string, address: number): void {
  const { f64, u8 } = heap;
  for (let i = 0; i < text.length; address++) {
    f64[address] = 0;
    const end = Math.min(i + NARROW_PER_WORD, text.length);
    for (let byte = 8 * address; i < end;) u8[byte++] = text.charCodeAt(i++);
  }
}

function packWide(text: string, address: number): void {
  const { f64, u16 } = heap;
  for (let i = 0; i < text.length; address++) {
    f64[address] = 0;
    const end = Math.min(i + WIDE_PER_WORD, text.length);
    for (let unit = 4 * address; i < end;) u16[unit++] = text.charCodeAt(i++);
  }
}

/** If the blob has been freed meanwhile, the result is nonsense, but it comes in bounded time and without an exception. */
export function decodeBlob(low: number): string | bigint {
  const text = textOf(blobAddress(low));
  if (tagOf(low) === STRING_TAG) return text;
  if (!/^-?[0-9a-f]+$/.test(text)) return 0n;
  return text.startsWith("-") ? -BigInt(`0x${text.slice(1)}`) : BigInt(`0x${text}`);
}

function textOf(blob: number): string {
  const header = heap.i32[2 * blob];
  const length = header >>> 1;
  const wide = (header & 1) === 1;
  if (wordsFor(length, wide) > blockWords(blob)) return "";
  const ascii = wide ? undefined : loadAscii(length, blob + TEXT);
  if (ascii !== undefined) return ascii;
  const units = wide ? heap.u16 : heap.u8;
  const perWord = wide ? WIDE_PER_WORD : NARROW_PER_WORD;
  let position = (blob + TEXT) * (perWord + 1);
  let leftInWord = perWord;
  let text = "";
  for (let done = 0; done < length; done += DECODE_CHUNK) {
    const codes = new Array<number>(Math.min(DECODE_CHUNK, length - done));
    for (let i = 0; i < codes.length; i++) {
      codes[i] = units[position++];
      if (--leftInWord === 0) {
        position++;
        leftInWord = perWord;
      }
    }
    text += String.fromCharCode(...codes);
  }
  return text;
}

/** Compares without decoding. As with `decodeBlob`, the answer counts only if the blob outlives the call. */
export function blobSpells(blob: number, text: string): boolean {
  const header = heap.i32[2 * blob];
  if (header >>> 1 !== text.length) return false;
  const units = header & 1 ? heap.u16 : heap.u8;
  const perWord = header & 1 ? WIDE_PER_WORD : NARROW_PER_WORD;
  for (let i = 0, position = (blob + TEXT) * (perWord + 1); i < text.length; position++) {
    const end = Math.min(i + perWord, text.length);
    while (i < end) if (units[position++] !== text.charCodeAt(i++)) return false;
  }
  return true;
}
