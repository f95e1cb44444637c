// What a thread needs only once it loads a source. Under `import` that is the hooks' thread alone.
export { obtainProgram } from "./obtain.js";
export { reportDiagnostics } from "./report.js";
