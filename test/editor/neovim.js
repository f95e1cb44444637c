// Tries the Neovim lines of docs/editor.md in the installed nvim: node test/editor/neovim.js
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const repository = fileURLToPath(new URL("../..", import.meta.url));
const command = join(repository, "packages/transform/dist/cli/main.js");

const FILES = {
  "init.lua": /```lua\n([^]*?)```/.exec(readFileSync(join(repository, "docs/editor.md"), "utf8"))[1],
  "node_modules/.bin/tstm": `#!/bin/sh\nexec "$TSTM_NODE" "$TSTM_COMMAND" "$@"\n`,
  "main.ts": `import { atomic, Shared } from "tstm";
class Cell extends Shared { n = 0; }
export const bump = (cell: Cell) => atomic(() => {
  cell.n += 1;
  console.log("größe", cell.n);
});
`,
  "use.lua": `
    local seen = {}
    local function text() return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\\n") end
    local function await(test) assert(vim.wait(30000, test), "timed out") end
    await(function() return #vim.diagnostic.get(0) > 0 end)
    seen.diagnostic = vim.diagnostic.get(0)[1].message
    vim.lsp.codelens.refresh()
    await(function() return #vim.lsp.codelens.get(0) > 0 end)
    seen.lens = vim.lsp.codelens.get(0)[1].command.title
    vim.api.nvim_win_set_cursor(0, { 4, 7 })
    seen.hover = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(), 30000)[1].result.contents.value
    vim.api.nvim_win_set_cursor(0, { 5, 4 })
    vim.ui.select = function(items, _, choose) choose(items[1]) end
    vim.lsp.buf.code_action()
    await(function() return vim.bo.modified and #vim.diagnostic.get(0) == 0 end)
    seen.fixed = text()
    vim.cmd("TstmCompiled")
    await(function() return vim.bo.buftype == "nofile" end)
    seen.compiled = text()
    io.stdout:write(vim.fn.json_encode(seen))`,
};

const folder = mkdtempSync(join(tmpdir(), "tstm-neovim-"));
try {
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text, { mode: 0o755 });
  const args = ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.ts", "+luafile use.lua", "+qa!"];
  const env = { PATH: process.env.PATH, HOME: folder, TSTM_NODE: process.execPath, TSTM_COMMAND: command };
  const seen = JSON.parse(execFileSync("nvim", args, { cwd: folder, env, encoding: "utf8" }));
  assert.match(seen.diagnostic, /console\.log\(\) cannot be undone/);
  assert.match(seen.lens, /^1 read, 1 write, 1 lifted/);
  assert.match(seen.hover, /TM_INC/);
  assert.match(seen.fixed, /afterCommit, atomic.*afterCommit\(\(\) => console\.log\("größe", n\)\);/s);
  assert.match(seen.compiled, /TM_BEGIN.*TM_INC\(.*afterCommit\(/s);
  console.log("Neovim shows the diagnostic, the lens and the hover, applies the fix, and opens the compiled code.");
} finally {
  rmSync(folder, { recursive: true });
}
