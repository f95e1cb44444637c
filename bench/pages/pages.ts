import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Figure, Refusal } from "../driver/results.js";
import { notes } from "../driver/tables.js";
import { SUITES } from "../suites/index.js";
import { render } from "./charts.js";
import { CHARTS, mixedWorkloads, sectionOf } from "./sections.js";

const MARKED = /(<!-- figures: (\w+) -->\r?\n)[^]*?(<!-- end of figures -->)/g;

/** The new content of each chart, and of each page in `folder` that has figures. */
export async function regenerate(
  all: readonly Figure[],
  folder: string,
  warn: (text: string) => void,
): Promise<Map<string, string>> {
  const failures = notes(all.filter(({ failed }) => failed));
  if (failures.length > 0)
    throw new Refusal(`the results hold a failure, so no page is written.\n${failures.join("\n")}`);
  const files = new Map<string, string>();
  const sections = new Map<string, string>();
  for (const suite of SUITES) {
    const figures = all.filter((figure) => figure.suite === suite.name);
    if (!figures.some(({ samples }) => samples)) {
      warn(`there are no figures of ${suite.name}, so its section stays as it is`);
      continue;
    }
    if (!suite.isCounted)
      for (const workload of mixedWorkloads(figures)) warn(`${suite.name}, ${workload} mixes several runs`);
    sections.set(suite.name, sectionOf(suite, figures));
    const chart = CHARTS[suite.name];
    if (chart) files.set(join(folder, "charts", `${suite.name}.svg`), `${await render(chart.specOf(figures))}\n`);
  }
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".md"))) {
    const page = readFileSync(join(folder, name), "utf8");
    const fill = (old: string, start: string, suite: string, end: string): string =>
      sections.has(suite) ? `${start}\n${sections.get(suite)}\n\n${end}` : old;
    if (page.search(MARKED) >= 0) files.set(join(folder, name), page.replace(MARKED, fill));
  }
  return files;
}
