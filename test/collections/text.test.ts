import { SharedArray, SharedMap } from "tstm";
import { expect, test } from "vitest";

// Around the lengths at which a text is packed, compared and decoded in another way.
const lengths = [...Array.from({ length: 45 }, (_, index) => 33 + index), 16_383, 16_384, 16_385];
const ascii = (length: number): string =>
  Array.from({ length }, (_, at) => String.fromCharCode((at * 37) % 128)).join("");

test.each(["z", "\0", "\x80", "ÿ", "\ufeff", "\ud800", "😀"])("a long text with %j at either end is kept", (odd) => {
  // The longest go first, so that what they leave behind is there to be mistaken for a shorter one's end.
  const texts = lengths.toReversed().flatMap((length) => [ascii(length - 1) + odd, odd + ascii(length - 1)]);
  expect(SharedArray.from(texts).slice()).toEqual(texts);
  const positions = new SharedMap(texts.map((text, position) => [text, position]));
  expect(texts.map((text) => positions.get(text))).toEqual(texts.map((text) => texts.lastIndexOf(text)));
});
