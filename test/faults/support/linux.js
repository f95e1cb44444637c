/** What a private instance needs of `process` to see Linux's list of threads, with itself as `own` and only `running` alive. */
export function onLinux(own, running) {
  const exists = (path) => path === "/proc/thread-self" || [own, ...running].includes(Number(path.split("/").pop()));
  const files = { readlinkSync: () => `1/task/${own}`, statSync: (path) => (exists(path) ? {} : undefined) };
  return { platform: "linux", getBuiltinModule: (name) => (name === "node:fs" ? files : undefined) };
}
