export interface SavedForm {
  readonly name: string;
  /** Takes a source whose first line is a comment. */
  save(text: string): string | Buffer;
}

const asItIs = (text: string): string => text;
const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

/** Ways to save one source that change neither its meaning nor its positions. */
export const SAVED_FORMS: readonly SavedForm[] = [
  { name: "clean.ts", save: asItIs },
  { name: "bom.ts", save: (text) => `\ufeff${text}` },
  { name: "utf16le.ts", save: (text) => utf16(`\ufeff${text}`) },
  { name: "utf16be.ts", save: (text) => utf16(`\ufeff${text}`).swap16() },
  { name: "utf16-unmarked.ts", save: utf16 },
  { name: "crlf.ts", save: (text) => text.replaceAll("\n", "\r\n") },
  { name: "shebang.ts", save: (text) => text.replace(/.*/, "#!/usr/bin/env -S tstm run") },
  { name: "名前 with spaces & 100% #1.ts", save: asItIs },
  { name: "markup.tsx", save: asItIs },
  { name: "module.mts", save: asItIs },
  { name: "common.cts", save: asItIs },
];
