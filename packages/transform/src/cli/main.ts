#!/usr/bin/env node
const [name, file, ...args] = process.argv.slice(2);

// With no option to read, a program starts without waiting for the parser of command lines to load.
if (name === "run" && file !== undefined && !file.startsWith("-")) {
  const { run } = await import("./run.bundle.js");
  await run(file, args, {});
} else {
  await import("./commands.js");
}
