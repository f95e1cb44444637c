import { crc32 } from "node:zlib";

/** It guards against accidents only, and spares a start the loading of Node's hashes. */
export function checksum(data: string | Uint8Array): string {
  return crc32(data).toString(16).padStart(8, "0");
}
