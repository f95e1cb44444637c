import { receive, type Token } from "tstm";
import { runInTeam } from "../support/team.js";
import type { Mesh } from "./mesh.js";
// `receive` needs the classes themselves, and an import of types is dropped.
import "./mesh.js";

runInTeam((_, mesh: Token<Mesh>) => receive(mesh).work());
