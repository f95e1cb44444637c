// What a thread needs only once it loads a source. Where the hooks have a thread, `import` needs it only there.
export { obtainProgram } from "./obtain.js";
export { reportDiagnostics } from "./report.js";
