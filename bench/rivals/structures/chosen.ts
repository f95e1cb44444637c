import { setting } from "../../team/contract.js";
import type { Structure } from "./structure.js";

const { structure }: { structure: Structure } = await import(`./${setting.workload}.js`);

export const chosen: Required<Structure> = { prepare: () => 0, ...structure };
