// An HTTP server on loopback that answers `GET /?key=TEXT` from a pool of workers.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Piscina } from "piscina";
import { share } from "tstm";
import type { LruCache } from "./cache.js";
import type { Answer } from "./worker.js";

const HOST = "127.0.0.1";

export interface Service {
  readonly url: string;
  stop(): Promise<void>;
}

export async function startServer(cache: LruCache, workers: number, port: number): Promise<Service> {
  const filename = new URL("./worker.ts", import.meta.url).href;
  const pool = new Piscina<string, Answer>({
    filename,
    workerData: share(cache),
    minThreads: workers,
    maxThreads: workers,
  });

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const key = new URL(request.url ?? "", `http://${HOST}`).searchParams.get("key");
    if (key === null) return void response.writeHead(400).end("Ask for /?key=TEXT\n");
    const { value, wasCached } = await pool.run(key);
    response.writeHead(200, { "Content-Type": "text/plain", "X-Cache": wasCached ? "hit" : "miss" }).end(value);
  }

  const server = createServer((request, response) => {
    respond(request, response).catch((error: Error) => response.writeHead(500).end(`${error.message}\n`));
  });
  await once(server.listen(port, HOST), "listening");
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}/`,
    async stop(): Promise<void> {
      await once(server.close(), "close");
      await pool.close();
    },
  };
}
