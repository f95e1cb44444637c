// The entry of `node --import tstm/register`. It runs once in the main thread and once in each worker.
import { installLoader } from "./install.js";
import { flagsIn } from "./loader-url.js";

installLoader(flagsIn(import.meta.url));
