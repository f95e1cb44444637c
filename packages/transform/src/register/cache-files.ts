// The cache only saves time, so whatever goes wrong here counts as a miss.
import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { statOf } from "../project/probes.js";
import { checksum } from "./checksum.js";

const MAX_CACHE_BYTES = 128 * 2 ** 20;
/** Eviction leaves other files alone: the folder may be one that the user named. */
const OWN_FILE = /^(?:[0-9a-f]{8})+\.(?:program|lock|[0-9a-f-]{36}\.tmp)$/;

/** Entries are code that will be run, so only their owner may write them. */
export function createCacheFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
}

/** An entry is a line and a body. The line has the length of the body's checked part, and that part's checksum. */
export function readEntry(folder: string, key: string): Buffer | undefined {
  const path = join(folder, `${key}.program`);
  const bytes = attempt(() => readShared(path));
  if (!bytes) return undefined;
  const lineEnd = bytes.indexOf("\n");
  const body = bytes.subarray(lineEnd + 1);
  const [length, expected] = bytes.toString("latin1", 0, lineEnd).split(" ");
  if (checksum(body.subarray(0, Number(length))) !== expected) return undefined;
  attempt(() => utimesSync(path, new Date(), new Date()));
  return body;
}

/** A short read fails a checksum. */
function readShared(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.from(new SharedArrayBuffer(fstatSync(descriptor).size));
    readSync(descriptor, bytes);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

export function writeEntry(folder: string, key: string, body: Buffer, checkedLength: number = body.length): void {
  const line = `${checkedLength} ${checksum(body.subarray(0, checkedLength))}\n`;
  const temporary = join(folder, `${key}.${crypto.randomUUID()}.tmp`);
  attempt(() => {
    createCacheFolder(folder);
    writeFileSync(temporary, Buffer.concat([Buffer.from(line), body]));
    renameSync(temporary, join(folder, `${key}.program`));
    evictLeastUsed(folder);
  });
  attempt(() => rmSync(temporary, { force: true }));
}

/** The newest entry stays, whatever its size. */
function evictLeastUsed(folder: string): void {
  const newestFirst = readdirSync(folder)
    .filter((name) => OWN_FILE.test(name))
    .map((name) => ({ path: join(folder, name), size: 0, mtimeMs: 0, ...statOf(join(folder, name)) }))
    .sort((first, second) => second.mtimeMs - first.mtimeMs);
  let total = 0;
  for (const [index, { path, size }] of newestFirst.entries()) {
    total += size;
    if (index > 0 && total > MAX_CACHE_BYTES) rmSync(path, { force: true });
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
