// The entry of `node --import tstm/register`. It runs once in the main thread and once in each worker.
import { flagsIn, installLoader } from "./install.bundle.js";

installLoader(flagsIn(import.meta.url));
