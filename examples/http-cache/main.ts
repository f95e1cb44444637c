// An HTTP server whose pool of workers shares one LRU cache. With --port it serves; without, it checks itself.
import { readArguments, refuse } from "../support/arguments.js";
import { LruCache } from "./cache.js";
import { checkServer } from "./self-check.js";
import { startServer } from "./server.js";

const ANY_FREE_PORT = 0;
const { workers, capacity, requests, port } = readArguments({
  workers: 3,
  capacity: 100,
  requests: 1000,
  port: ANY_FREE_PORT,
});

const cache = new LruCache(capacity);
const service = await startServer(cache, workers, port).catch((error: Error) => refuse(error.message));

if (port === ANY_FREE_PORT) {
  await checkServer(service.url, cache, capacity, requests);
  await service.stop();
  console.log(
    `${workers} workers answered ${cache.hits + cache.misses} requests from one cache; ${cache.hits} were hits.`,
  );
} else {
  console.log(`Serving ${service.url}?key=TEXT`);
}
