// Node's and the browser's functions, by their class or their module. What is not listed draws a warning in a block.
import { type Behaviour, catalogueOf, CONVERTS, IGNORES, saved, short, sized } from "./behaviour.js";

const IRREVERSIBLE: Behaviour = { rule: "escapes", effect: "irreversible" };
const INSPECTS: Behaviour = { rule: "inspects" };
/** A method of an object with state of its own. */
const stateful = (rule: Behaviour["rule"]): Behaviour => ({ rule, effect: "unknown", subject: "receiver" });

const NUMBERS = ["Int", "UInt", "Uint"]
  .flatMap((sign) => [`${sign}8`, ...["", "16", "32"].map((bits) => `${sign}${bits}E`), `Big${sign}64E`])
  .concat("FloatE", "DoubleE")
  .flatMap((name) => (name.endsWith("E") ? [name.replace(/E$/, "LE"), name.replace(/E$/, "BE")] : name));
const forNumbers = (verb: string): string => NUMBERS.map((name) => verb + name).join(" ");

const ASSERT = "assert, assert/strict, strict, Assert";
const PATH = "path, path/posix, path/win32, PlatformPath";
const GLOBALS = ", Window, WorkerGlobalScope, WindowOrWorkerGlobalScope";

export const HOST = catalogueOf([
  [
    `fs, fs/promises, net, http, https, http2, dgram, dns, dns/promises, child_process, cluster, tls, tty, readline,
    readline/promises, repl, stream, stream/promises, timers, timers/promises, worker_threads, process, inspector, sqlite,
    Process, WritableStream, Storage, localStorage, sessionStorage, History, Worker, WebSocket, XMLHttpRequest,
    BroadcastChannel, MessagePort, Navigator, Clipboard`,
    "*",
    IRREVERSIBLE,
  ],
  ["console, Console", "*", { rule: "inspects", effect: "irreversible" }],
  ["*", "setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask", IRREVERSIBLE],
  ["*", "fetch requestAnimationFrame requestIdleCallback alert confirm prompt reportError importScripts", IRREVERSIBLE],
  ["*", "dispatchEvent SharedWorker WebSocket EventSource", IRREVERSIBLE],
  ["*", "postMessage Worker", { rule: "inspects", effect: "irreversible" }],

  ["process, Process, HRTime, hrtime", "hrtime bigint uptime", IGNORES],
  ["process, Process, MemoryUsageFn", "cwd memoryUsage cpuUsage resourceUsage rss", CONVERTS],
  ["performance, Performance, perf_hooks", "now", IGNORES],
  ["worker_threads", "getEnvironmentData", { rule: "escapes" }],
  ["AbortSignal", "throwIfAborted", IGNORES],
  ["ErrorConstructor, Error", "captureStackTrace", { rule: "ignores", effect: "unknown", subject: 0 }],
  [GLOBALS, "structuredClone", { rule: "clones", proviso: "oneArgument" }],
  [`${GLOBALS}, buffer`, "atob btoa", CONVERTS],
  [`${GLOBALS}, util, url`, "TextEncoder TextDecoder URL DOMException", CONVERTS],
  [`${GLOBALS}, url`, "URLSearchParams", { rule: "consumes" }],
  ["TextEncoder", "encode", CONVERTS],
  ["TextEncoder", "encodeInto", saved("converts", 1)],
  // With options, it may keep the end of its input for the next call.
  ["TextDecoder", "decode", { rule: "converts", subject: "receiver", proviso: "oneArgument" }],
  ["URL", "canParse parse toString toJSON", CONVERTS],
  ["URLSearchParams, Headers", "get getAll has toString", CONVERTS],
  ["URLSearchParams, Headers", "append delete set sort", stateful("converts")],
  ["URLSearchParams, Headers", "forEach", { rule: "visits" }],
  ["URLSearchParams, Headers", "keys values", { rule: "iteratesValues" }],
  ["URLSearchParams, Headers", "entries @iterator", { rule: "iteratesEntries" }],
  ["url", "fileURLToPath pathToFileURL format parse resolve domainToASCII domainToUnicode", CONVERTS],
  ["querystring", "decode encode escape parse stringify unescape", INSPECTS],
  [PATH, "basename dirname extname format isAbsolute join matchesGlob normalize parse relative resolve", CONVERTS],
  ["os", "arch availableParallelism cpus endianness freemem homedir hostname loadavg machine platform", CONVERTS],
  ["os", "release tmpdir totalmem type uptime userInfo version", CONVERTS],
  ["util", "format formatWithOptions", { rule: "formats" }],
  ["util", "inherits", { rule: "inherits", effect: "irreversible" }],
  ["net", "isIP isIPv4 isIPv6", CONVERTS],
  ["zlib", "gzipSync gunzipSync deflateSync inflateSync deflateRawSync inflateRawSync unzipSync crc32", CONVERTS],
  ["zlib", "brotliCompressSync brotliDecompressSync", CONVERTS],
  [GLOBALS, "Headers", { rule: "consumes" }],
  [GLOBALS, "Event AbortController", CONVERTS],
  ["util", "inspect isDeepStrictEqual stripVTControlCharacters styleText", INSPECTS],
  ["util/types, types", "*", IGNORES],

  [ASSERT, "assert strict default ok equal notEqual strictEqual notStrictEqual ifError fail", short(CONVERTS)],
  [ASSERT, "deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual partialDeepStrictEqual", INSPECTS],
  [ASSERT, "match doesNotMatch", { rule: "converts", subject: 1, saving: "lastIndex" }],
  [ASSERT, "AssertionError", CONVERTS],
  [ASSERT, "throws doesNotThrow", { rule: "runs" }],

  ["crypto, Crypto", "randomUUID randomInt", { rule: "converts", proviso: "noCallback" }],
  ["crypto", "randomBytes", { ...sized("converts"), proviso: "noCallback" }],
  ["crypto", "createHash createHmac hash timingSafeEqual", CONVERTS],
  ["crypto, Crypto", "getRandomValues randomFillSync", saved("passes", 0)],
  ["Hash, Hmac", "update", stateful("chains")],
  ["Hash, Hmac", "digest", stateful("converts")],

  ["BufferConstructor, Buffer", "alloc allocUnsafe allocUnsafeSlow concat", sized("converts")],
  ["BufferConstructor, Buffer", "from", sized("views")],
  ["BufferConstructor, Buffer", "byteLength compare copyBytesFrom of", CONVERTS],
  ["BufferConstructor, Buffer", "isBuffer isEncoding", IGNORES],
  ["Buffer", forNumbers("read"), short(CONVERTS)],
  ["Buffer", forNumbers("write"), short(saved("converts"))],
  ["Buffer", "compare equals includes indexOf lastIndexOf toJSON toString", CONVERTS],
  ["Buffer", "slice subarray", short({ rule: "views" })],
  ["Buffer", "write", saved("converts")],
  ["Buffer", "fill reverse swap16 swap32 swap64", saved("chains")],
  ["Buffer", "copy", saved("converts", 0)],
  // Node's types declare it for older versions of the language.
  ["RelativeIndexable", "at", short({ rule: "takes" })],
]);
