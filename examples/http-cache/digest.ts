import { pbkdf2Sync } from "node:crypto";

/** The work that is worth caching: a hash that is slow on purpose. */
export function digest(text: string): string {
  return pbkdf2Sync(text, "example", 2000, 16, "sha256").toString("hex");
}
