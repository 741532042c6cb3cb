// Text as outlines from a font that ships with the package, so that pictures have labels on a machine without fonts.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as OpenType from 'opentype.js';
import { escapeMarkup } from '../../src-shared/escape.js';

export interface TextStyle {
  size: number;
  colour: string;
  bold?: boolean;
  anchor?: 'start' | 'middle' | 'end';
}

interface Glyph {
  /** SVG path data at a size of `OUTLINE_SIZE`; absent for a character that the font lacks. */
  outline?: string;
  /** In ems. */
  advance: number;
}

const FONT_FAMILY = 'Inter, Helvetica, Arial, sans-serif';
const SUBSETS = ['latin', 'greek', 'latin-ext', 'cyrillic', 'vietnamese', 'cyrillic-ext'];
const OUTLINE_SIZE = 1000;
const SUBSCRIPT = { characters: /[₀-₉]/u, size: 0.68, drop: 0.16 };

const require = createRequire(import.meta.url);
// Node and bundlers pick different builds of it for `import`, with different exports.
const opentype = require('opentype.js') as typeof OpenType;

const fonts = new Map<string, OpenType.Font>();
const glyphs = new Map<string, Glyph>();

function fontOf(subset: string, bold: boolean): OpenType.Font {
  const file = `@fontsource/inter/files/inter-${subset}-${bold ? 600 : 400}-normal.woff`;
  const font = fonts.get(file) ?? opentype.parse(Uint8Array.from(readFileSync(require.resolve(file))).buffer);
  fonts.set(file, font);
  return font;
}

function outlineOf({ commands }: OpenType.Path): string {
  const numbers = (command: object): number[] =>
    ['x1', 'y1', 'x2', 'y2', 'x', 'y'].flatMap((key) => (key in command ? Math.round(Reflect.get(command, key)) : []));
  return commands.map((command) => command.type + numbers(command).join(' ')).join('');
}

function loadGlyph(character: string, bold: boolean): Glyph {
  const isSubscript = SUBSCRIPT.characters.test(character);
  const [plain, size, drop] = isSubscript
    ? [character.normalize('NFKC'), SUBSCRIPT.size, SUBSCRIPT.drop]
    : [character, 1, 0];
  for (const subset of SUBSETS) {
    const font = fontOf(subset, bold);
    const glyph = font.charToGlyph(plain);
    if (glyph.index === 0) continue;
    const outline = outlineOf(glyph.getPath(0, drop * OUTLINE_SIZE, size * OUTLINE_SIZE));
    return { outline, advance: (size * (glyph.advanceWidth ?? 0)) / font.unitsPerEm };
  }
  return { advance: 1 };
}

function glyphOf(character: string, bold: boolean = false): Glyph {
  const key = `${bold}${character}`;
  const glyph = glyphs.get(key) ?? loadGlyph(character, bold);
  glyphs.set(key, glyph);
  return glyph;
}

export function textWidth(text: string, { size, bold }: Pick<TextStyle, 'size' | 'bold'>): number {
  return size * Array.from(text.normalize()).reduce((sum, character) => sum + glyphOf(character, bold).advance, 0);
}

/** Takes characters out of the middle, since files often differ only at the end of their names. */
export function shortened(text: string, style: TextStyle, room: number): string {
  const characters = Array.from(text.normalize());
  if (textWidth(text, style) <= room) return text;
  for (let kept = Math.min(characters.length >> 1, 200); kept > 0; kept--) {
    const shorter = `${characters.slice(0, kept).join('')}…${characters.slice(-kept).join('')}`;
    if (textWidth(shorter, style) <= room) return shorter;
  }
  return '…';
}

export function wrapped(text: string, style: TextStyle, room: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, style) <= room) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, style, room));
  }
  return lines;
}

/** Text that stays editable and searchable, for SVG files. */
export function textElement(
  text: string,
  x: number,
  y: number,
  { size, colour, bold, anchor = 'start' }: TextStyle,
): string {
  const font = `font-family="${FONT_FAMILY}" font-size="${size}"${bold ? ' font-weight="600"' : ''}`;
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${font} fill="${colour}" text-anchor="${anchor}">${escapeMarkup(text)}</text>`;
}

/** A character that the font lacks is left to whatever fonts the machine has. */
export function textOutlines(text: string, x: number, y: number, style: TextStyle): string {
  const left = x - textWidth(text, style) * { start: 0, middle: 0.5, end: 1 }[style.anchor ?? 'start'];
  let pen = 0;
  const letters = Array.from(text.normalize(), (character) => {
    const { outline, advance } = glyphOf(character, style.bold);
    const at = Math.round(pen * OUTLINE_SIZE);
    pen += advance;
    if (outline === undefined) return textElement(character, at, 0, { ...style, size: OUTLINE_SIZE, anchor: 'start' });
    return outline && `<path transform="translate(${at})" d="${outline}"/>`;
  });
  const place = `translate(${left.toFixed(1)} ${Math.round(y)}) scale(${style.size / OUTLINE_SIZE})`;
  return `<g transform="${place}" fill="${style.colour}">${letters.join('')}</g>`;
}
