import { writeSync } from "node:fs";
import { debuglog } from "node:util";

/** Why a module cannot be loaded, ready to print. The loader's own stack would tell the user nothing. */
export class LoadError extends Error {
  /** Unlike the class, it survives the way from another thread. */
  readonly isTstmReport = true;

  constructor(
    message: string,
    /** Node's, where Node has one for this fault. */
    readonly code?: string,
  ) {
    super(message);
    this.stack = message;
  }
}

/** Where a LoadError is about to end the process, prints it without the report that Node would wrap it in. */
export function reportUncaughtLoadErrors(): void {
  process.on("uncaughtExceptionMonitor", (error: Partial<LoadError> | undefined) => {
    const isHandled = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
    if (isHandled || !error?.isTstmReport) return;
    print(`${error.message}\n`);
    process.exit(1);
  });
}

/** Straight to the descriptor: another thread's `process.stderr` waits for the main thread, which may be ending. */
export function print(text: string): void {
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}

/** Shown with NODE_DEBUG=tstm. */
export function trace(message: string): void {
  if (debuglog("tstm").enabled) print(`tstm: ${message}\n`);
}
