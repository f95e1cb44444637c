import { COLUMNS, ROWS, TILES } from "./mosaic.js";

const TILE_PIXELS = 16;
const GAP_PIXELS = 2;
const HORIZON = 40;

function createContext(width: number, height: number): OffscreenCanvasRenderingContext2D {
  return new OffscreenCanvas(width, height).getContext("2d")!;
}

/** The colour of each tile, as a pixel of an ImageData. */
function paintSunset(): Uint32Array {
  const pen = createContext(COLUMNS, ROWS);
  const fade = (top: number, bottom: number, ...colours: string[]): CanvasGradient => {
    const gradient = pen.createLinearGradient(0, top, 0, bottom);
    colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
    return gradient;
  };
  pen.fillStyle = fade(0, HORIZON, "#241a6b", "#7b2d9b", "#ee4f86", "#ffa45c");
  pen.fillRect(0, 0, COLUMNS, HORIZON);
  pen.fillStyle = fade(14, HORIZON, "#fff9c9", "#ffc857");
  pen.fill(new Path2D("M33 30a15 15 0 1 1 30 0a15 15 0 1 1-30 0"));
  pen.fillStyle = "#35205f";
  pen.fill(new Path2D("M0 27L9 21L18 31L24 28L37 40H0ZM96 24L86 30L79 26L60 40H96Z"));
  pen.fillStyle = fade(HORIZON, ROWS, "#25a3bd", "#1c5a9e", "#182463");
  pen.fillRect(0, HORIZON, COLUMNS, ROWS - HORIZON);
  pen.fillStyle = fade(HORIZON, ROWS, "#ffe08a", "#ff7f6e");
  for (let row = 0; row < 8; row++) {
    const reach = 14 - 1.5 * row + 2 * (row % 2);
    pen.fillRect(COLUMNS / 2 - reach, HORIZON + 1 + 2 * row, 2 * reach, 1);
  }
  return new Uint32Array(pen.getImageData(0, 0, COLUMNS, ROWS).data.buffer);
}

/** Returns a function that draws the tile in each cell. */
export function createPainter(canvas: HTMLCanvasElement): (cells: readonly number[]) => void {
  const colours = paintSunset();
  const image = new ImageData(COLUMNS, ROWS);
  const pixels = new Uint32Array(image.data.buffer);
  const small = createContext(COLUMNS, ROWS);
  [canvas.width, canvas.height] = [COLUMNS * TILE_PIXELS, ROWS * TILE_PIXELS];
  const pen = canvas.getContext("2d")!;
  pen.imageSmoothingEnabled = false;
  pen.fillStyle = "#0e0c1d99";

  return (cells) => {
    for (let cell = 0; cell < TILES; cell++) pixels[cell] = colours[cells[cell]];
    small.putImageData(image, 0, 0);
    pen.drawImage(small.canvas, 0, 0, canvas.width, canvas.height);
    for (let x = 0; x < canvas.width; x += TILE_PIXELS) pen.fillRect(x, 0, GAP_PIXELS, canvas.height);
    for (let y = 0; y < canvas.height; y += TILE_PIXELS) pen.fillRect(0, y, canvas.width, GAP_PIXELS);
  };
}
