// A pool that starts before tstm is imported has no heap to inherit, and joins through the first token it is sent.
import { Piscina } from "piscina";

const pool = new Piscina({ filename: new URL("./tasks.ts", import.meta.url).href, minThreads: 1, maxThreads: 1 });
const { share } = await import("tstm");
const { namedTally } = await import("./tally.js");

const failure = await pool.run(null, { name: "addToNamed" }).catch((error: Error) => error.message);
await pool.run(share(namedTally()), { name: "addToToken" });
await pool.run(null, { name: "addToNamed" });
console.log(JSON.stringify({ failure, count: namedTally().count }));
