// A table of strings with open addressing. It never grows, and no key is removed.
import { map } from "../../team/rules.js";
import { mutex } from "../mutex.js";
import { sharedWords, type Structure } from "./structure.js";

const { NAMES, isUpdate, nameOf } = map;
const { lock, unlock } = mutex;
const CELLS = 1 << 15;
const [HASH, TEXT, COUNT, LOCK, CELL_WORDS] = [0, 1, 2, 3, 4];

/** FNV-1a. */
const hashOf = (name: string): number => {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), 0x01000193);
  return hash;
};

let isNew = false;
const words = sharedWords("map", CELLS * CELL_WORDS, () => (isNew = true));
/** Each key's length and then its characters, from index 1. */
const texts = new Uint16Array(sharedWords("texts", NAMES.join(" ").length).buffer);

const spells = (text: number, name: string): boolean => {
  if (texts[text] !== name.length) return false;
  for (let index = 0; index < name.length; index++)
    if (texts[text + 1 + index] !== name.charCodeAt(index)) return false;
  return true;
};

const find = (name: string, hash: number): number => {
  for (let probe = hash >>> 17; ; probe++) {
    const cell = CELL_WORDS * (probe & (CELLS - 1));
    const text = words[cell + TEXT];
    if (text === 0 || (words[cell + HASH] === hash && spells(text, name))) return cell;
  }
};

if (isNew) {
  let text = 1;
  for (const name of NAMES) {
    words.set([hashOf(name), text], find(name, hashOf(name)));
    texts.set([name.length, ...[...name].map((character) => character.charCodeAt(0))], text);
    text += 1 + name.length;
  }
}

const visit = (cell: number, ticket: number): number =>
  isUpdate(ticket) ? (words[cell + COUNT]++, 1) : words[cell + COUNT];

export const structure: Structure = {
  isUpdate,
  prepare: (ticket) => hashOf(nameOf(ticket)),
  apply: (ticket, hash) => visit(find(nameOf(ticket), hash), ticket),
  /** The search takes no lock, which is right only because the keys never change. */
  applyFinely(ticket) {
    const name = nameOf(ticket);
    const cell = find(name, hashOf(name));
    lock(words, cell + LOCK);
    const result = visit(cell, ticket);
    unlock(words, cell + LOCK);
    return result;
  },
  values: () => NAMES.map((name) => words[find(name, hashOf(name)) + COUNT]),
};
