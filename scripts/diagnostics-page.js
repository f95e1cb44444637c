// Prints docs/diagnostics.md.
import { catalogue } from "../packages/transform/dist/diagnostics/catalogue.js";

const escaped = (text) => text.replace(/[*|<]/g, "\\$&").replace(/\{\d\}/g, "…");
const entries = Object.values(catalogue).map(
  ({ code, severity, message, help }) => `## TSTM${code} (${severity})\n\n${escaped(message)}\n\n${escaped(help)}\n`,
);
console.log(`# Diagnostics

An error stops \`run\` and \`transform\`; a warning does not. This page is generated from the compiler's catalogue by
\`npm run docs\`.

${entries.join("\n").trimEnd()}`);
