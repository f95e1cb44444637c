import { markup } from "./markup.js";

export const STYLE = markup`
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2330; --faint: #5d6879; --rule: #e0e4ea;
  --accent: #2f6fde; --heat: #6ea3ff; --warm: #f5a04a; --good: #17753f; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161d; --card: #1b212b; --ink: #e4e8ef; --faint: #9aa6b8; --rule: #2e3745;
    --accent: #7aabff; --heat: #2a5cb4; --warm: #a85a10; --good: #62d392; }
}
* { box-sizing: border-box; }
body { max-width: 76rem; margin: 0 auto; padding: 2rem 1.5rem 4rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1, h3, p, pre, dl, dd { margin: 0; }
h1 { font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { margin: 2rem 0 0.6rem; font-size: 1.2rem; }
h3 { font-size: 1rem; overflow-wrap: anywhere; }
a { color: var(--accent); text-decoration: none; }
.note, dt, thead th { color: var(--faint); font-size: 0.85rem; font-weight: normal; }
.card { margin-bottom: 1rem; padding: 1rem 1.25rem; background: var(--card); border: 1px solid var(--rule);
  border-radius: 10px; overflow-x: auto; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 1.25rem; align-items: start; }
table { border-collapse: collapse; }
th, td { padding: 0.3rem 0.6rem; text-align: right; white-space: nowrap; }
tbody th { font-weight: 500; }
th:first-child, .text { text-align: left; white-space: normal; }
.list { width: 100%; }
.list tbody tr { border-top: 1px solid var(--rule); }
.bar { width: 22%; min-width: 6rem; }
.bar div { height: 0.6rem; min-width: 2px; border-radius: 3px; background: var(--heat); }
.matrix { margin-top: 0.6rem; font-size: 0.85rem; }
.matrix td, .matrix thead th { min-width: 4rem; height: 2.4rem; text-align: center; border: 2px solid var(--card); }
.matrix td { background: color-mix(in srgb, var(--heat) var(--level, 0%), var(--page)); }
.warm { --heat: var(--warm); }
pre { margin: 0.75rem 0; padding: 0.75rem; max-height: 26rem; overflow: auto; background: var(--page); border-radius: 6px;
  font: 13px/1.5 ui-monospace, monospace; tab-size: 2; }
pre span { display: block; padding-left: 6ch; white-space: pre-wrap; overflow-wrap: anywhere; }
pre span::before { content: attr(data-line); display: inline-block; width: 4ch; margin: 0 2ch 0 -6ch; text-align: right; color: var(--faint); }
dl { display: grid; grid-template-columns: repeat(3, 1fr); gap: 0.5rem 1rem; margin: 0.75rem 0; }
dd { font-weight: 600; }
.wide { grid-column: 1 / -1; }
.picked { color: var(--good); }
`;
