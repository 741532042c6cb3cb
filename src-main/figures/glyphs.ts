// The outlines of the Inter font, which scripts/build-glyphs.ts extracts: parsing the font would slow every command.
import { readFileSync } from 'node:fs';
import { lazy } from '../../src-solver/support/lazy.js';
import { packageFile } from '../package-files.js';

/** The likeliest first, since each is read only when those before it lack a character. */
export const GLYPH_SUBSETS = ['latin', 'greek', 'latin-ext', 'cyrillic', 'vietnamese', 'cyrillic-ext'];
export const GLYPH_FOLDER = 'dist/glyphs';
/** The size of an em in a glyph's units. */
export const EM = 1000;

export interface Glyph {
  advance: number;
  /** SVG path data relative to the pen, with y downwards. */
  outline: string;
}

export type GlyphTable = Record<'regular' | 'bold', Partial<Record<string, Glyph>>>;

const tables = GLYPH_SUBSETS.map((subset) =>
  lazy(() => JSON.parse(readFileSync(packageFile(GLYPH_FOLDER, `${subset}.json`), 'utf8')) as GlyphTable),
);

export function glyphOf(character: string, bold: boolean = false): Glyph | undefined {
  for (const table of tables) {
    const glyph = table()[bold ? 'bold' : 'regular'][character];
    if (glyph) return glyph;
  }
  return undefined;
}
