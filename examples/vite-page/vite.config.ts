import tstm from "tstm/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [tstm()] });
