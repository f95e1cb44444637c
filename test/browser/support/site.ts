import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";

export type Headers = Record<string, string>;

export const ISOLATED: Headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const PAGE = `<!doctype html><title>tstm</title><script type="module" src="/page.js"></script><body></body>`;

/** Serves the bundles on loopback, and at every other path a page that loads them. */
export async function serve(bundles: Map<string, string>, headers: Headers): Promise<{ url: string; server: Server }> {
  const server = createServer((request, response) => {
    const bundle = bundles.get(request.url ?? "");
    response.writeHead(200, { ...headers, "Content-Type": bundle === undefined ? "text/html" : "text/javascript" });
    response.end(bundle ?? PAGE);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, server };
}
