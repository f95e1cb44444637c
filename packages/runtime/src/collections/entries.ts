// An entry of a hash trie and a node of a tree start alike. No later slot of either holds a string or a bigint.
import { read } from "../barriers/reading.js";

export const KEY = 1;
export const VALUE = 2;

export const keyAt = <K>(entry: number): K => read(entry + KEY) as K;
export const valueAt = <V>(entry: number): V => read(entry + VALUE) as V;
export const pairAt = <K, V>(entry: number): [K, V] => [keyAt(entry), valueAt(entry)];
