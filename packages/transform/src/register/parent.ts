/** Set by `tstm run` to its own process id. */
export const PARENT_VARIABLE = "TSTM_PARENT_PID";

const POLL_MS = 250;

/** Removes the variable, since it does not hold for this program's own children. */
export function takeParentId(): number | undefined {
  const id = process.env[PARENT_VARIABLE];
  delete process.env[PARENT_VARIABLE];
  return id === undefined ? undefined : Number(id);
}

/** A killed `tstm run` forwards nothing. This runs on the hooks' thread, which a spinning program does not block. */
export function endWithParent(parentId: number): void {
  setInterval(() => {
    if (process.ppid !== parentId) process.kill(process.pid, "SIGKILL");
  }, POLL_MS).unref();
}
