import { Console } from "node:console";
import { type Connection, createConnection } from "vscode-languageserver/node.js";

/** The arguments by which a client picks another transport. The library reads them itself. */
const OTHER_TRANSPORT = /^--(node-ipc$|(socket|pipe)(=|$))/;

export function connect(): Connection {
  if (process.argv.some((argument) => OTHER_TRANSPORT.test(argument))) return createConnection();
  // A stray line on standard output would break the protocol.
  globalThis.console = new Console(process.stderr);
  return createConnection(process.stdin, process.stdout);
}
