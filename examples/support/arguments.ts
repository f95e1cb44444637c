import { parseArgs } from "node:util";

/** Ends the program over bad input, with a message and no stack trace. */
export function refuse(message: string): never {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** Reads a `--name N` option for each of `defaults`, and the name of a file if the program takes one. */
export function readArguments<Name extends string>(
  defaults: Record<Name, number>,
  { takesFile = false } = {},
): Record<Name, number> & { file?: string } {
  const names = Object.keys(defaults) as Name[];
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" as const }]));
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: takesFile });
    if (positionals.length > 1) throw new Error("Give one file at most");
    const sizes = { ...defaults };
    for (const name of names) {
      const text = values[name];
      if (text === undefined || text === String(defaults[name])) continue;
      if (!/^[1-9]\d{0,8}$/.test(text)) throw new Error(`--${name} takes a positive whole number, not "${text}"`);
      sizes[name] = Number(text);
    }
    return { ...sizes, file: positionals[0] };
  } catch (error) {
    const usage = names.map((name) => `--${name} ${defaults[name]}`).join(" ");
    return refuse(`${(error as Error).message}\nThe options, with their defaults: ${usage}`);
  }
}
