#!/usr/bin/env node
const [name, file, ...args] = process.argv.slice(2);

// With no option to read, a program starts without waiting for the parser of command lines to load.
if (name === "run" && file !== undefined && !file.startsWith("-")) {
  const [{ reportingBadInput }, { run }] = await Promise.all([import("./print.js"), import("./run.js")]);
  const exitCode = await reportingBadInput(() => (run(file, args, {}), 0));
  if (exitCode !== 0) process.exitCode = exitCode;
} else {
  await import("./commands.js");
}
