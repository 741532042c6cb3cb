import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type * as OpenType from 'opentype.js';
import { EM, GLYPH_FOLDER, GLYPH_SUBSETS, type Glyph, type GlyphTable } from '../src-main/figures/glyphs.js';

const require = createRequire(import.meta.url);
const SUBSCRIPT = { digits: '₀₁₂₃₄₅₆₇₈₉', size: 0.68, drop: 0.16 };

function pointsOf(command: OpenType.PathCommand): number[] {
  if (command.type === 'Z') return [];
  if (command.type === 'C') return [command.x1, command.y1, command.x2, command.y2, command.x, command.y];
  return command.type === 'Q' ? [command.x1, command.y1, command.x, command.y] : [command.x, command.y];
}

/** Filling closes each contour, so the path needs no `z`. */
function relativePath({ commands }: OpenType.Path): string {
  let pen = [0, 0];
  const parts = commands.map((command) => {
    const points = pointsOf(command).map(Math.round);
    const steps = points.map((value, at) => value - pen[at % 2]);
    if (points.length > 0) pen = points.slice(-2);
    return command.type === 'M' || steps.some(Boolean) ? command.type.toLowerCase() + steps.join(' ') : '';
  });
  return parts.join('');
}

async function glyphsOf(subset: string, weight: number): Promise<Record<string, Glyph>> {
  const file = await readFile(require.resolve(`@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`));
  const font = (require('opentype.js') as typeof OpenType).parse(Uint8Array.from(file).buffer);
  const extract = (character: string, size: number, drop: number): Glyph => {
    const glyph = font.charToGlyph(character);
    const advance = Math.round((size * EM * (glyph.advanceWidth ?? 0)) / font.unitsPerEm);
    return { advance, outline: relativePath(glyph.getPath(0, drop * EM, size * EM)) };
  };
  const characters = Object.keys(font.tables.cmap.glyphIndexMap).map((code) => String.fromCodePoint(Number(code)));
  const glyphs = characters
    .filter((each) => font.charToGlyphIndex(each) > 0)
    .map((each) => [each, extract(each, 1, 0)]);
  // The font's web subsets have no subscripts.
  const subscripts = Array.from(subset === 'latin' ? SUBSCRIPT.digits : '', (character, digit) => [
    character,
    extract(String(digit), SUBSCRIPT.size, SUBSCRIPT.drop),
  ]);
  return Object.fromEntries([...glyphs, ...subscripts]);
}

export async function buildGlyphs(): Promise<void> {
  await mkdir(GLYPH_FOLDER, { recursive: true });
  await copyFile(require.resolve('@fontsource/inter/LICENSE'), `${GLYPH_FOLDER}/LICENSE`);
  for (const subset of GLYPH_SUBSETS) {
    const table: GlyphTable = { regular: await glyphsOf(subset, 400), bold: await glyphsOf(subset, 600) };
    await writeFile(`${GLYPH_FOLDER}/${subset}.json`, JSON.stringify(table));
  }
}
