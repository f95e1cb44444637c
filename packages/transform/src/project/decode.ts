import { isUtf8 } from "node:buffer";
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "./input-error.js";

/** A file's text, without its byte-order mark and with its line ends as they are. */
export function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  // Not every build of Node decodes big-endian text.
  if (encoding === "utf-16be") return decode(Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16());
  return new TextDecoder(encoding).decode(bytes);
}

/** Refuses a legacy code page: the file does not say which, and `decode` replaces its letters. */
export function requireUnicode(path: string, bytes: Buffer): void {
  if (encodingOf(bytes) !== "utf-8" || isUtf8(bytes)) return;
  const lines = bytes.toString("latin1").split("\n");
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  throw new InputError(`${displayPath(path)}:${line}: this line is not UTF-8; save the file as UTF-8`);
}

/** UTF-16 without a mark shows in its first character, which in source code is ASCII. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
