import { share, stats } from "tstm";
import { COLUMNS, Hand, Mosaic, ROWS, shuffle, snapshot, stir, TILES } from "./mosaic.js";
import { createPainter } from "./picture.js";

const JOBS = ["stir", "sort", "sort", "sort"] as const;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const show = (id: string, text: string): void => void (element(id).textContent = text);

// Such as NOT_ISOLATED, from a server that does not send the two headers.
addEventListener("error", ({ message }) => show("failure", message));

const canvas = element<HTMLCanvasElement>("mosaic");
const paint = createPainter(canvas);
const mosaic = new Mosaic();
shuffle(mosaic);

const rows: { hand: Hand; count: HTMLElement }[] = [];

function addHand(name: string, job: Hand["job"]): Hand {
  const hand = new Hand(mosaic, job);
  const [row, count] = [document.createElement("li"), document.createElement("b")];
  row.append(name, count);
  element("workers").append(row);
  rows.push({ hand, count });
  return hand;
}

JOBS.forEach((job, index) => {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.postMessage(share(addHand(`Worker ${index + 1} ${job}s`, job)));
});

const pointer = addHand("You stir", "stir");
canvas.onpointermove = ({ offsetX, offsetY }) =>
  stir(pointer, (offsetX / canvas.clientWidth) * COLUMNS, (offsetY / canvas.clientHeight) * ROWS);
element("atomic").onchange = () => (mosaic.isAtomic = element<HTMLInputElement>("atomic").checked);
element("shuffle").onclick = () => shuffle(mosaic);

function drawFrame(): void {
  const cells = snapshot(mosaic);
  paint(cells);
  const lost = TILES - new Set(cells).size;
  const { commits, aborts } = stats();
  show("placed", `${Math.floor((100 * cells.filter((tile, cell) => tile === cell).length) / TILES)}%`);
  show("lost", String(lost));
  element("lost").classList.toggle("wrong", lost > 0);
  show("commits", compact.format(commits));
  show("aborts", compact.format(aborts));
  for (const { hand, count } of rows) count.textContent = hand.swaps.toLocaleString("en");
  requestAnimationFrame(drawFrame);
}
drawFrame();
