import { InvalidArgumentError, Option, type Command } from "commander";
import { optionDefinitions, type Flags, type OptionDefinition } from "../options.js";

export function addCompilerFlags(command: Command): Command {
  for (const { flag, accepts, expected } of Object.values<OptionDefinition<unknown>>(optionDefinitions)) {
    if (!flag) continue;
    const option = new Option(flag.usage, flag.description);
    if (option.required) {
      option.argParser((text) => {
        const value = flag.parse ? flag.parse(text) : text;
        if (!accepts(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
        return value;
      });
    }
    command.addOption(option);
  }
  return command;
}

/** Only what the user typed: commander's defaults must not override tsconfig.json. */
export function flagsOf(command: Command): Flags {
  const typed = Object.keys(optionDefinitions).filter((name) => command.getOptionValueSource(name) === "cli");
  return Object.fromEntries(typed.map((name) => [name, command.getOptionValue(name)]));
}
