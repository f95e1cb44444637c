import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { type Files, MODULE_PACKAGE, Sandbox } from "../../hosts/support/sandbox.js";
import { Editor } from "./editor.js";

export const MODEL = `import { Shared, SharedArray, SharedQueue } from "tstm";
export class Account extends Shared {
  balance = 100;
  flags = 0;
  next: Account | null = null;
  history = new SharedArray<number>();
  inbox = new SharedQueue<number>();
}
`;

/** Two lines. */
export const HEAD = `import { atomic } from "tstm";
import { Account } from "./model.js";
`;

/** One server for a whole test file. Each test starts with nothing open, and must not make the server log a fault. */
export function editorSession(files: Files): Editor {
  const project = new Sandbox();
  project.install("tstm");
  project.write({ ...MODULE_PACKAGE, ...files });
  const editor = new Editor(project, "--stdio");
  beforeAll(async () => void (await editor.initialize()));
  afterEach(() => {
    editor.closeAll();
    expect(editor.log.splice(0)).toEqual([]);
  });
  afterAll(() => project.remove());
  return editor;
}
