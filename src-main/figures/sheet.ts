// A figure as pictures with marks and text on top, which can become a PNG or an SVG.
import type { Sharp } from 'sharp';
import { escapeMarkup } from '../../src-shared/escape.js';
import type { Layer } from '../../src-shared/view/view.js';
import { SIGNATURE } from '../io/files/signature.js';
import { loadSharp } from '../io/sharp.js';
import { type TextStyle, textElement, textOutlines } from './lettering.js';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

type Lettering = typeof textElement;

export const INK = '#1a1e24';
export const MUTED_INK = '#56606d';
export const ALARM = '#b62a22';

function rawImage({ width, height, rgba }: Pick<Layer, 'width' | 'height' | 'rgba'>): Sharp {
  return loadSharp()(rgba, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}

async function resized(layer: Layer, columns: number, rows: number): Promise<Uint8Array | Uint8ClampedArray> {
  if (columns === layer.width && rows === layer.height) return layer.rgba;
  const kernel = columns > layer.width ? 'linear' : 'cubic';
  return rawImage(layer).resize(columns, rows, { fit: 'fill', kernel }).raw().toBuffer();
}

function blend(rgba: Uint8ClampedArray, marks: Uint8Array): void {
  for (let at = 0; at < rgba.length; at += 4) {
    if (marks[at + 3] === 0) continue;
    for (let k = at; k < at + 3; k++) rgba[k] += (marks[at + 3] / 255) * (marks[k] - rgba[k]);
  }
}

export function attributes(values: object): string {
  const text = (value: unknown): string => String(typeof value === 'number' ? Number(value.toPrecision(7)) : value);
  return Object.entries(values)
    .map(([name, value]) => `${name}="${escapeMarkup(text(value))}"`)
    .join(' ');
}

export class Sheet {
  readonly width: number;
  height = 0;
  private readonly pictures: { box: Box; layer: Layer }[] = [];
  private readonly marks: ((lettering: Lettering) => string)[] = [];

  constructor(width: number) {
    this.width = width;
  }

  /** The box must be in whole units. */
  picture(box: Box, layer: Layer): void {
    this.pictures.push({ box, layer });
  }

  markup(svg: string): void {
    this.marks.push(() => svg);
  }

  rectangle(box: Box, style: object): void {
    this.markup(`<rect ${attributes({ ...box, ...style })}/>`);
  }

  /** `y` is the baseline. */
  text(text: string, x: number, y: number, style: TextStyle): void {
    this.marks.push((lettering) => lettering(text, x, y, style));
  }

  async toSvg(title: string): Promise<string> {
    const images = await Promise.all(
      this.pictures.map(async ({ box, layer }) => {
        const png = await rawImage(layer).removeAlpha().png().toBuffer();
        const source = `data:image/png;base64,${png.toString('base64')}`;
        return `<image ${attributes(box)} preserveAspectRatio="none" xlink:href="${source}"/>`;
      }),
    );
    const paper = `<rect width="${this.width}" height="${this.height}" fill="#fff"/>`;
    return this.document(1, [`<title>${escapeMarkup(title)}</title>`, paper, ...images], textElement);
  }

  /** RGB at a whole number of pixels to the unit. */
  async toPixels(density: number): Promise<Sharp> {
    const [width, height] = [this.width * density, this.height * density];
    const svg = Buffer.from(this.document(density, [], textOutlines));
    const marking = loadSharp()(svg, { unlimited: true }).ensureAlpha().raw().toBuffer();
    const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
    // The pictures are placed here, not in the SVG, which would have to encode and decode each of them.
    const placing = this.pictures.map(async ({ box, layer }) => {
      const [columns, rows] = [box.width * density, box.height * density];
      const pixels = await resized(layer, columns, rows);
      for (let row = 0; row < rows; row++) {
        const start = 4 * ((box.y * density + row) * width + box.x * density);
        rgba.set(pixels.subarray(4 * row * columns, 4 * (row + 1) * columns), start);
      }
    });
    const [marks] = await Promise.all([marking, ...placing]);
    blend(rgba, marks);
    return rawImage({ width, height, rgba })
      .removeAlpha()
      .withExif({ IFD0: { Software: SIGNATURE } });
  }

  private document(density: number, below: string[], lettering: Lettering): string {
    const root = attributes({
      xmlns: 'http://www.w3.org/2000/svg',
      'xmlns:xlink': 'http://www.w3.org/1999/xlink',
      width: this.width * density,
      height: this.height * density,
      viewBox: `0 0 ${this.width} ${this.height}`,
    });
    return [`<svg ${root}>`, ...below, ...this.marks.map((mark) => mark(lettering)), '</svg>\n'].join('\n');
  }
}
