/** Setting the length calls into the host's runtime, and drops the storage that the next block needs again. */
export function empty(list: unknown[]): void {
  if (list.length > 1024) list.length = 0;
  while (list.length > 0) list.pop();
}
