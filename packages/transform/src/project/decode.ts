import { isUtf8 } from "node:buffer";

/** A file's text, without its byte-order mark and with its line ends as they are. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  // Not every build of Node decodes big-endian text.
  if (encoding === "utf-16be") return decode(Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16());
  return new TextDecoder(encoding).decode(bytes);
}

/** False for a legacy code page, whose letters `decode` replaces, as Node and tsc do. */
export function decodesExactly(bytes: Uint8Array): boolean {
  return encodingOf(bytes) !== "utf-8" || isUtf8(bytes);
}

/** UTF-16 without a mark shows in its first character, which in source code is ASCII. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
