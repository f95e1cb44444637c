// Finds and reads a saved profile, and says what is wrong with one that cannot be used.
import { displayPath } from "../diagnostics/format.js";
import { InputError } from "../project/input-error.js";
import type { Inputs } from "../project/inputs.js";
import { ABORT_CAUSES, FORMAT, type Profile, VERSION } from "./format.js";

/** A list stands for any number of its one item. */
type Shape = "text" | "amount" | [Shape] | { readonly [key: string]: Shape };

const all = (shape: Shape, keys: readonly string[]): Record<string, Shape> =>
  Object.fromEntries(keys.map((key) => [key, shape]));

const PROFILE_SHAPE: Shape = {
  program: "text",
  ...all("amount", ["threads", "runNs", "transactionNs"]),
  blocks: [
    {
      ...all("text", ["name", "file", "hash"]),
      ...all("amount", ["line", "commits", "nestedRuns", "totalNs", "share", "meanNs", "typicalNs"]),
      ...all("amount", ["typicalCommitNs", "meanReads", "meanWrites", "compares", "increments", "promotions"]),
      aborts: all("amount", ABORT_CAUSES),
      fields: [{ field: "text", aborts: "amount" }],
    },
  ],
  transitions: [{ from: "text", to: "text", count: "amount", meanDistanceNs: "amount", typicalDistanceNs: "amount" }],
};

/** Through `inputs`, so that the cache follows the content. A relative path is looked up afresh from each folder. */
export function readProfile(path: string, inputs: Inputs): Profile {
  const refuse = (fault: string, advice: string = "record it again with tstm profile"): InputError =>
    new InputError(`the profile ${displayPath(path)} ${fault}; ${advice}`);
  if (inputs.isFolder(path)) throw refuse("is a folder", "name a file with --profile");
  if (!inputs.isFile(path)) throw refuse("is missing", "record it with tstm profile, or name another with --profile");

  const data = parse(inputs.text(path));
  if (data === undefined) throw refuse("is damaged: it is not JSON");
  if (data?.format !== FORMAT) throw refuse(`is damaged, or no profile: it lacks "format": "${FORMAT}"`);
  if (typeof data.version === "number" && data.version > VERSION) {
    const fault = `has version ${data.version}, which is newer than this tstm reads (${VERSION})`;
    throw refuse(fault, "upgrade tstm, or record it again with tstm profile");
  }
  const fault = data.version === VERSION ? faultIn(data, PROFILE_SHAPE, "") : `version must be ${VERSION}`;
  if (fault) throw refuse(`is damaged: ${fault}`);
  return data as Profile;
}

/** Whether the text is JSON of some other kind, which a new profile must not replace. */
export function isOtherJson(text: string): boolean {
  const data = parse(text);
  return data === undefined ? /^\s*(\/[/*]|\{\s*(\/[/*]|"(?!format")[^"]*"))/.test(text) : data?.format !== FORMAT;
}

function parse(text: string): Partial<Profile> | null | undefined {
  try {
    return JSON.parse(text) as Partial<Profile> | null;
  } catch {
    return undefined;
  }
}

function faultIn(value: unknown, shape: Shape, path: string): string | undefined {
  if (shape === "text") return typeof value === "string" ? undefined : `${path} must be a string`;
  if (shape === "amount")
    return Number.isFinite(value) && (value as number) >= 0 ? undefined : `${path} must be a number, 0 or more`;
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return `${path} must be a list`;
    return value.map((item, index) => faultIn(item, shape[0], `${path}[${index}]`)).find(Boolean);
  }
  if (typeof value !== "object" || value === null) return `${path} must be an object`;
  return Object.entries(shape)
    .map(([key, part]) => faultIn((value as Record<string, unknown>)[key], part, path ? `${path}.${key}` : key))
    .find(Boolean);
}
