// One runtime to a thread: a block of one copy of tstm could neither undo nor isolate what it did through another.
// Copies of one build are a single runtime (see scripts/constant-bundle.js). Here, different builds are kept apart.
import { TstmError } from "../errors.js";

/** Every build has to agree on this key, and on the error that it holds. Each `vm` context has its own. */
const COPY_IN_USE = Symbol.for("tstm.copyInUse");
const realm = globalThis as { [COPY_IN_USE]?: Error };

/** Its stack says where this copy lies, also in a bundle that has no `import.meta`. */
const thisCopy = new Error();

/** Before a copy first acts. One that is loaded and never used is in nobody's way. */
export function claimThread(): void {
  const copyInUse = (realm[COPY_IN_USE] ??= thisCopy);
  if (copyInUse === thisCopy) return;
  throw new TstmError(
    "BAD_CONFIGURATION",
    `This thread uses two different copies of tstm, whose blocks would not be atomic together: ${placeOf(copyInUse)} ` +
      `and ${placeOf(thisCopy)}. Install one version (see \`npm ls tstm\`), and have libraries name it as a peer dependency.`,
  );
}

export function isAnotherCopyInUse(): boolean {
  return (realm[COPY_IN_USE] ?? thisCopy) !== thisCopy;
}

function placeOf({ stack }: Error): string {
  // A frame is "at name (place)" or "at place", and outside V8 "name@place".
  const frame = /^\s*(?:at (?:[^(\n]* \()?|[^@\n]*@)(.+?):\d+:\d+\)?$/m.exec(String(stack));
  const place = frame?.[1] ?? "an unknown file";
  try {
    return place.startsWith("file://") ? decodeURIComponent(place.replace(/^file:\/\/(\/(?=\w:))?/, "")) : place;
  } catch {
    return place;
  }
}
