// A rollup plugin that bundles the commit server by itself, and gives the runtime that bundle as a string.
import { minify } from "@swc/core";
import { rollup } from "rollup";

export const embeddedServer = {
  name: "embedded-server",
  async load(id) {
    if (!id.endsWith("server-source.js")) return null;
    const bundle = await rollup({ input: id.replace(/-source\.js$/, ".js"), onwarn() {} });
    const { output } = await bundle.generate({ format: "iife" });
    const { code } = await minify(output[0].code);
    return `export const serverSource = ${JSON.stringify(code)};`;
  },
};
