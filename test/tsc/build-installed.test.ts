import { hostCases } from "./support/host-cases.js";

hostCases(["typescript@7"], "tstm", "build");
