// The profile as one HTML page, with no script and nothing to fetch.
import { amount, duration, percent, sum } from "./figures.js";
import { abortsOf, contendedFields, describeRun } from "./findings.js";
import { ABORT_CAUSES, type BlockProfile, type Profile, type Transition } from "./format.js";
import { type Thresholds, whyNotPicked } from "./heuristic.js";
import { type Markup, markup } from "./markup.js";
import { STYLE } from "./page-style.js";

const MAX_MATRIX_BLOCKS = 16;
/** Distances from a nanosecond to this many powers of ten more span the heat map's scale. */
const DISTANCE_DECADES = 6;

/** `sources` has the text of each block, by name. */
export function renderPage(profile: Profile, sources: ReadonlyMap<string, string>, thresholds: Thresholds): string {
  const cards = profile.blocks.map((block, index) =>
    blockCard(block, index, sources.get(block.name) ?? "", verdictOn(block, profile, thresholds)),
  );
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Profile of ${profile.program}</title>
<style>${STYLE}</style>
<h1>Profile of ${profile.program}</h1>
<p class="note">${describeRun(profile)}.</p>
<h2>Where the time goes</h2>
${overview(profile)}
<h2>Contended fields</h2>
${contention(profile)}
<h2>From block to block</h2>
${matrices(profile)}
<h2>Hot blocks</h2>
${cards}
</html>
`.source;
}

function link({ name }: BlockProfile, index: number): Markup {
  return markup`<a href="#block-${index + 1}">${index + 1}. ${name}</a>`;
}

function bar(fraction: number): Markup {
  return markup`<td class="bar"><div style="width: ${(100 * fraction).toFixed(1)}%"></div></td>`;
}

function overview({ blocks }: Profile): Markup {
  const rows = blocks.map((block, index) => {
    const figures = [duration(block.totalNs), amount(block.commits), duration(block.meanNs), amount(abortsOf(block))];
    return markup`<tr><th>${link(block, index)}</th><td>${percent(block.share)}</td>${bar(block.share)}
${figures.map((figure) => markup`<td>${figure}</td>`)}</tr>`;
  });
  return markup`<div class="card"><table class="list">
<thead><tr><th>Block<th>Share<th><th>Time<th>Commits<th>Mean<th>Aborts</thead><tbody>${rows}</tbody></table></div>`;
}

function contention(profile: Profile): Markup {
  const fields = contendedFields(profile);
  if (fields.length === 0) return markup`<p class="card">No block lost a conflict.</p>`;
  const rows = fields.map(
    ({ field, aborts, blocks }) => markup`<tr><th>${field}</th><td>${amount(aborts)}</td>
${bar(aborts / fields[0].aborts)}<td class="text">${blocks.join(", ")}</td></tr>`,
  );
  return markup`<div class="card warm"><table class="list" id="fields">
<thead><tr><th>Field<th>Aborts<th><th class="text">Blocks that lost</thead><tbody>${rows}</tbody></table></div>`;
}

function matrices({ blocks, transitions }: Profile): Markup {
  const committed = [...blocks.entries()].filter(([, { commits }]) => commits > 0);
  const shown = committed.slice(0, MAX_MATRIX_BLOCKS);
  const matrix = (cellOf: (transition: Transition, leaving: number) => [text: string, level: number]): Markup => {
    const rows = shown.map(([index, block]) => {
      const row = transitions.filter(({ from }) => from === block.name);
      const leaving = sum(row, ({ count }) => count);
      const cells = shown.map(([, { name }]) => {
        const transition = row.find(({ to }) => to === name);
        if (transition === undefined) return markup`<td></td>`;
        const [text, level] = cellOf(transition, leaving);
        const title = `${block.name} → ${name}: ${amount(transition.count)}`;
        return markup`<td style="--level: ${Math.round(10 + 90 * level)}%" title="${title}">${text}</td>`;
      });
      return markup`<tr><th>${link(block, index)}</th>${cells}</tr>`;
    });
    const heads = shown.map(([index, { name }]) => markup`<th title="${name}">to ${index + 1}</th>`);
    return markup`<table class="matrix"><thead><tr><th></th>${heads}</thead><tbody>${rows}</tbody></table>`;
  };
  const closeness = (distance: number): number => Math.max(1 - Math.log10(1 + distance) / DISTANCE_DECADES, 0);
  const omitted = committed.length > shown.length ? `The ${shown.length} hottest of ${committed.length} blocks.` : "";
  return markup`<p class="note">${omitted}</p><div class="${shown.length <= 4 ? "pair" : ""}">
<section class="card"><h3>Transitions</h3><p class="note">Which block the same thread commits next.</p>
${matrix(({ count }, leaving) => [percent(leaving && count / leaving), leaving && count / leaving])}</section>
<section class="card warm"><h3>Distances</h3><p class="note">The typical time between the two. A stronger colour is closer.</p>
${matrix(({ typicalDistanceNs }) => [duration(typicalDistanceNs), closeness(typicalDistanceNs)])}</section></div>`;
}

function verdictOn(block: BlockProfile, profile: Profile, thresholds: Thresholds): Markup {
  if (block.commits === 0) return markup`<p class="note">It never committed as an outermost block.</p>`;
  const reason = whyNotPicked([block], profile, thresholds);
  return reason === undefined
    ? markup`<p class="picked">Small, frequent and close: a loop of this block is worth merging.</p>`
    : markup`<p class="note">A loop of this block alone is not merged, as ${reason}.</p>`;
}

function blockCard(block: BlockProfile, index: number, source: string, verdict: Markup): Markup {
  const lines = source.split("\n").map((text, row) => markup`<span data-line="${block.line + row}">${text}</span>`);
  const figures = Object.entries({
    "Share of the run": percent(block.share),
    "Typical time": duration(block.typicalNs),
    "Of that, the commit": duration(block.typicalCommitNs),
    Commits: amount(block.commits),
    "Mean read set": amount(block.meanReads),
    "Mean write set": amount(block.meanWrites),
    Compares: amount(block.compares),
    Increments: amount(block.increments),
    Promotions: amount(block.promotions),
    ...(block.nestedRuns > 0 && { "Runs inside other blocks": amount(block.nestedRuns) }),
  });
  const causes = ABORT_CAUSES.filter((cause) => block.aborts[cause] > 0);
  const aborts = Object.entries({
    "Aborts by cause": causes.map((cause) => `${cause} ${amount(block.aborts[cause])}`),
    "Aborts by field": block.fields.map(({ field, aborts }) => `${field} ${amount(aborts)}`),
  }).filter(([, parts]) => parts.length > 0);
  return markup`<article class="card" id="block-${index + 1}">
<h3>${index + 1}. ${block.name}</h3><p class="note">${block.file}:${block.line}</p>
<div class="pair"><pre>${lines}</pre>
<dl>${figures.map(([label, figure]) => markup`<div><dt>${label}</dt><dd>${figure}</dd></div>`)}
${aborts.map(([label, parts]) => markup`<div class="wide"><dt>${label}</dt><dd>${parts.join(" · ")}</dd></div>`)}</dl></div>
${verdict}</article>`;
}
