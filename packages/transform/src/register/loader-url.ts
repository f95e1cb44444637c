import type { Flags } from "../options.js";

/** The loader, for `--import`. Flags travel in its query: they reach exactly the processes that inherit the loader. */
export function loaderUrl(flags: Flags = {}): string {
  const url = new URL("index.js", import.meta.url);
  if (Object.keys(flags).length > 0) url.searchParams.set("flags", JSON.stringify(flags));
  return url.href;
}

export function flagsIn(url: string): Flags {
  return JSON.parse(new URL(url).searchParams.get("flags") ?? "{}") as Flags;
}

export function mentionsLoader(nodeOptions: string): boolean {
  return nodeOptions.includes("tstm/register") || nodeOptions.includes(loaderUrl());
}
