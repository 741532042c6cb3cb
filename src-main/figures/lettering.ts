// Text as outlines from a font that ships with the package, so that pictures have labels on a machine without fonts.
import { escapeMarkup } from '../../src-shared/escape.js';
import { EM, glyphOf } from './glyphs.js';

export interface TextStyle {
  size: number;
  colour: string;
  bold?: boolean;
  anchor?: 'start' | 'middle' | 'end';
}

const FONT_FAMILY = 'Inter, Helvetica, Arial, sans-serif';

export function textWidth(text: string, { size, bold }: Pick<TextStyle, 'size' | 'bold'>): number {
  const advances = Array.from(text.normalize(), (character) => glyphOf(character, bold)?.advance ?? EM);
  return (size * advances.reduce((sum, advance) => sum + advance, 0)) / EM;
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
  let [pen, outlines, others] = [0, '', ''];
  for (const character of text.normalize()) {
    const glyph = glyphOf(character, style.bold);
    if (!glyph) others += textElement(character, pen, 0, { ...style, size: EM, anchor: 'start' });
    else if (glyph.outline) outlines += `M${pen} 0${glyph.outline}`;
    pen += glyph?.advance ?? EM;
  }
  const place = `translate(${left.toFixed(1)} ${Math.round(y)}) scale(${style.size / EM})`;
  return `<g transform="${place}"><path fill="${style.colour}" d="${outlines}"/>${others}</g>`;
}
