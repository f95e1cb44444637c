// The charts, as Vega-Lite specifications. They bring their own white ground, so they read alike on a dark page.
import { parse, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Figure } from "../driver/results.js";
import { amount, distinct, rowOf, threadsName, threadsOf } from "../driver/tables.js";

const [ACCENT, MUTED, INK] = ["#0b62c4", "#aab2bb", "#24292f"];
const ROW_HEIGHT = 15;

const config = {
  background: "white",
  padding: 14,
  font: "Helvetica, Arial, sans-serif",
  view: { stroke: null },
  title: { anchor: "start", fontSize: 14, subtitleFontSize: 11, color: INK, subtitleColor: INK, offset: 12 },
  axis: {
    labelFontSize: 11,
    labelColor: INK,
    titleFontWeight: "normal",
    gridColor: "#eaedf0",
    domain: false,
    ticks: false,
    labelPadding: 5,
  },
  header: { labelFontSize: 12, labelFontWeight: "bold", labelColor: INK, title: null },
  legend: { labelFontSize: 11, title: null, orient: "bottom" },
} as const;

export function render(spec: object): Promise<string> {
  return new View(parse(compile({ ...spec, config } as TopLevelSpec).spec), { renderer: "none" }).toSVG();
}

interface Bar {
  readonly name: string;
  readonly median: number;
  readonly lowest: number;
  readonly highest: number;
  readonly isMarked: boolean;
}

/** Layers that show each `Bar` with its range and its value. */
function barLayers(bars: readonly Bar[], width: number): object {
  const domain = [0, 1.2 * Math.max(...bars.map(({ highest }) => highest))];
  const x = (field: string): object => ({ field, type: "quantitative", scale: { domain, nice: false }, axis: null });
  return {
    width,
    height: { step: ROW_HEIGHT },
    encoding: {
      y: { field: "name", type: "nominal", title: null, scale: { domain: distinct(bars.map(({ name }) => name)) } },
    },
    layer: [
      {
        mark: "bar",
        encoding: { x: x("median"), color: { condition: { test: "datum.isMarked", value: ACCENT }, value: MUTED } },
      },
      { mark: { type: "rule", color: INK }, encoding: { x: x("lowest"), x2: { field: "highest" } } },
      {
        mark: { type: "text", align: "left", dx: 4, fontSize: 10, color: INK },
        encoding: { x: x("highest"), text: { field: "label" } },
      },
    ],
  };
}

/** A row of panels for each workload, on a scale of its own, and a panel for each number of threads. */
export function rates(figures: readonly Figure[], title: string, marked: string): object {
  const measured = figures.filter(({ median }) => median !== undefined);
  const panelsOf = (workload: string): object => {
    const own = measured.filter((figure) => figure.workload === workload);
    const values = own.map(({ contender, threads, median, lowest, highest }) => ({
      ...{ name: contender, median: median!, lowest: lowest!, highest: highest!, isMarked: contender === marked },
      ...{ label: amount(median!), panel: `${workload}, ${threadsName(threads)}` },
    }));
    const sort = threadsOf(own).map((threads) => `${workload}, ${threadsName(threads)}`);
    const column = { field: "panel", sort, header: { labelAnchor: "start", labelPadding: 4 } };
    return { data: { values }, facet: { column }, spec: barLayers(values, 205) };
  };
  return {
    title: {
      text: title,
      subtitle: "Million operations a second: the median, and the range of the rounds. Longer is better.",
    },
    vconcat: distinct(measured.map(({ workload }) => workload)).map(panelsOf),
  };
}

export function speedUps(figures: readonly Figure[]): object {
  const values = distinct(figures.map(({ workload }) => workload)).flatMap((name) => {
    const { at } = rowOf(figures, name, "tstm");
    const [one, two] = [at(1), at(2)];
    if (!one?.median || !two?.median) return [];
    const median = one.median / two.median;
    const range = { lowest: one.lowest! / two.highest!, highest: one.highest! / two.lowest! };
    return { name, median, ...range, isMarked: median > 1, label: `${median.toFixed(2)}×` };
  });
  const unchanged = {
    mark: { type: "rule", color: INK, strokeDash: [3, 3] },
    encoding: { x: { datum: 1, axis: null } },
  };
  return {
    title: {
      text: "Speed-up from one thread to two",
      subtitle: "Left of the dashed line, the second thread makes a program slower.",
    },
    layer: [
      { data: { values }, ...barLayers(values, 480) },
      { data: { values: [{}] }, ...unchanged },
    ],
  };
}

export function aborts(figures: readonly Figure[]): object {
  const values = figures.map((figure) => {
    const [engine, lifting] = figure.contender.split("-");
    const panel = `${figure.workload}, ${engine}`;
    return {
      panel,
      threads: figure.threads,
      aborts: figure.median,
      lifting: lifting === "lifted" ? lifting : "not lifted",
    };
  });
  return {
    title: { text: "Aborts for 100 commits, in simulation", subtitle: "Lower is better." },
    data: { values },
    facet: { field: "panel", sort: distinct(values.map(({ panel }) => panel)) },
    columns: 2,
    resolve: { scale: { y: "independent" } },
    spec: {
      width: 290,
      height: 140,
      mark: { type: "line", point: true },
      encoding: {
        x: { field: "threads", type: "ordinal", title: "simulated threads", axis: { labelAngle: 0 } },
        y: { field: "aborts", type: "quantitative", title: null },
        color: {
          field: "lifting",
          type: "nominal",
          scale: { domain: ["not lifted", "lifted"], range: ["#c4570b", ACCENT] },
        },
      },
    },
  };
}
