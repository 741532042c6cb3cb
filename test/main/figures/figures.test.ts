import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { subtract } from '../../../src-solver/image/matrix.js';
import { morphAnimation } from '../../../src-main/figures/animation.js';
import { glyphOf } from '../../../src-main/figures/glyphs.js';
import { shortened, textWidth } from '../../../src-main/figures/lettering.js';
import { deformedMesh, meshSvg, meshVtk } from '../../../src-main/figures/mesh-files.js';
import { overviewPng, overviewSheet } from '../../../src-main/figures/overview.js';
import { reportHtml } from '../../../src-main/figures/report.js';
import { Sheet } from '../../../src-main/figures/sheet.js';
import { viewPng, viewSvg } from '../../../src-main/figures/view-files.js';
import { scratchFolder } from '../../support/data.js';
import { blob, exactStudy, swelling } from '../../support/exact-study.js';
import { runPeer } from '../../support/peers.js';

const HOSTILE = '<img src=x onerror=alert(1)>&".png';
const folder = scratchFolder();
const grid = createGrid([48, 40]);
const pair = { grid, density: blob([21, 18], 9), map: swelling([24, 20], 14, 1.2, [3, 2]) };
const study = exactStudy(pair);
const hostile = { ...study, template: { ...study.template, name: HOSTILE } };
const faulty = exactStudy({ ...pair, report: { converged: false, foldedShare: 0.012 } });
const volume = exactStudy({
  grid: createGrid([16, 16, 8], { spacing: [1, 1, 2] }),
  density: blob([7, 7, 7], 5),
  map: (point) => point.map((value) => 7.5 + (value - 8.5) / 1.25),
});

let files = 0;

/** Runs Python on some content, as the file `path`, and parses what it prints. */
function python(content, ending, code) {
  const path = join(folder, `${files++}.${ending}`);
  writeFileSync(path, content);
  return JSON.parse(runPeer('/usr/bin/python3', '-c', `import json, sys\npath = sys.argv[1]\n${code}`, path));
}

function textsOf(svg) {
  const code = `import xml.etree.ElementTree as E
print(json.dumps([e.text for e in E.parse(path).iter('{http://www.w3.org/2000/svg}text')]))`;
  return python(svg, 'svg', code);
}

async function countPixels(png, matches) {
  const pixels = await sharp(png).removeAlpha().raw().toBuffer();
  let count = 0;
  for (let at = 0; at < pixels.length; at += 3) if (matches(pixels[at], pixels[at + 1], pixels[at + 2])) count++;
  return count;
}

describe('the overview', () => {
  it('labels its panes, three planes for a volume, with letters that need no installed font', async () => {
    const texts = textsOf(await overviewSheet(volume).toSvg(''));
    const expected = ['(a) Template', '(f) Deformed mesh', 'Axial slice 5 of 8', 'Sagittal slice 9 of 16', 'L', '2 mm'];
    expect(texts).toEqual(expect.arrayContaining(expected));
    expect(texts.join()).toContain('the patient’s left is on the right');
    expect(Array.from(texts.join()).filter((character) => !glyphOf(character))).toEqual([]);
  });

  it('says in red that a solve did not converge and that its map folds', async () => {
    expect(textsOf(await overviewSheet(faulty).toSvg('')).join()).toContain(
      'Did not converge · Map folds in 1.2% of the image',
    );
    const isAlarm = (red, green, blue) => red === 0xb6 && green === 0x2a && blue === 0x22;
    expect(await countPixels(await overviewPng(faulty), isAlarm)).toBeGreaterThan(100);
  });
});

describe('lettering', () => {
  it('draws outlines as wide as it measures them', async () => {
    const [sheet, style] = [new Sheet(400), { size: 40, colour: '#000' }];
    sheet.height = 60;
    sheet.text('Hμφ₁₀ж−H', 20, 45, style);
    const png = await (await sheet.toPixels(1)).png().toBuffer();
    const { info } = await sharp(png).trim().toBuffer({ resolveWithObject: true });
    expect(Math.abs(info.width - textWidth('Hμφ₁₀ж−H', style))).toBeLessThan(8);
  });

  it('keeps both ends of a long name', () => {
    expect(shortened(`first${'-'.repeat(300)}last.nii`, { size: 10 }, 120)).toMatch(/^first-*…-*last\.nii$/);
  });
});

describe('a view as a file', () => {
  it('keeps a hostile name as text in SVG, beside vector lines, a legend and any caution', async () => {
    const svg = await viewSvg({ ...hostile, registration: faulty.registration }, { kind: 'mesh' });
    expect(textsOf(svg)).toEqual(
      expect.arrayContaining([
        `${HOSTILE} to after.nii`,
        'μ = log₁₀ det Dφ',
        expect.stringContaining('Did not converge'),
      ]),
    );
    expect(svg).toMatch(/<path class="boundary"[^>]* d="M[-\d]/);
    expect(svg).not.toContain('<img');
  });

  it('draws the mesh from a registration alone', async () => {
    expect(await viewSvg({ registration: volume.registration }, { kind: 'mesh', plane: 'coronal' })).toContain(
      'Coronal slice',
    );
  });

  it('splits a swipe where it is asked to', async () => {
    const [template, reference] = [() => 60, () => 180].map((valueAt) => imageFromFunction(grid, valueAt));
    const window = { low: 0, high: 255 };
    const png = await viewPng(
      { template, reference },
      { kind: 'swipe', swipe: 0.25, templateWindow: window, referenceWindow: window },
    );
    const [left, right] = await Promise.all([60, 180].map((grey) => countPixels(png, (red) => red === grey)));
    expect(left / (left + right)).toBeCloseTo(0.25, 1.5);
  });
});

it.each(['gif', 'webp'])('writes the morph as a looping %s in which the blob travels', async (format) => {
  const code = `from PIL import Image
import numpy
film, centres = Image.open(path), []
for frame in (0, 10, 20):
    film.seek(frame)
    centres.append(float(numpy.nonzero(numpy.asarray(film.convert('L'))[235, 20:-20] > 60)[0].mean()))
print(json.dumps([film.n_frames, film.info['loop'], centres]))`;
  const [frames, loop, [start, middle, end]] = python(await morphAnimation(study, {}, format), format, code);
  expect([frames, loop]).toEqual([40, 0]);
  expect(Math.abs(middle - start - 15)).toBeLessThan(2);
  expect(Math.abs(end - start - 30)).toBeLessThan(2);
});

describe('the mesh as geometry', () => {
  it('is read by meshio as φ⁻¹ of the template’s box', () => {
    const code = `import meshio
mesh = meshio.read(path)
print(json.dumps([mesh.cells[0].type, len(mesh.cells[0]), mesh.points[[0, 62]].tolist(), float(mesh.point_data['mu'].ravel()[62])]))`;
    const [type, cells, points, mu] = python(meshVtk(deformedMesh(volume, 4)), 'vtk', code);
    expect([type, cells]).toEqual(['hexahedron', 64]);
    expect(Math.hypot(...subtract(points[1], [8.5, 8.5, 7.875]))).toBeLessThan(1e-4);
    expect(mu).toBeCloseTo(-3 * Math.log10(1.25), 4);
  });

  it('is bare lines in SVG, in 2D only', () => {
    const svg = meshSvg({ size: [2, 2], points: Float64Array.of(0, 0, 4, 1, 0, 2, 4, 3) });
    expect(svg).toContain('M0 0L4 1\nM0 2L4 3\nM0 0L0 2\nM4 1L4 3');
    expect(() => meshSvg(deformedMesh(volume, 2))).toThrow('only a 2D mesh');
  });
});

describe('the report', () => {
  const parse = (page) =>
    python(
      page,
      'html',
      `from html.parser import HTMLParser
found = {'tags': [], 'sources': [], 'text': ''}
class Reader(HTMLParser):
    def handle_starttag(self, tag, pairs):
        found['tags'].append(tag)
        found['sources'] += [value[:11] for name, value in pairs if name in ('src', 'href', 'onerror')]
    def handle_data(self, text):
        found['text'] += ' ' + text
Reader().feed(open(path, encoding='utf8').read())
print(json.dumps(found))`,
    );

  it('stands alone, keeps names as text, and holds the measurements, settings and methods', async () => {
    const labels = imageFromFunction(grid, ([x]) => (x < 10 ? 7 : 0));
    const region = {
      name: HOSTILE,
      shape: 'rectangle',
      space: 'reference',
      plane: 'axial',
      points: [
        [5, 5],
        [17, 15],
      ],
    };
    const extras = {
      inputs: { template: { name: HOSTILE, sha256: 'ab'.repeat(32) } },
      regions: [region],
      landmarks: [{ reference: [24, 20], template: [21, 18] }],
      labels: { template: labels, reference: labels },
    };
    const { tags, sources, text } = parse(await reportHtml(hostile, extras));
    expect(sources).toEqual(Array(10).fill('data:image/'));
    expect(tags).not.toContain('script');
    expect(text.split(HOSTILE)).toHaveLength(5);
    for (const part of [
      'ab'.repeat(32),
      ' 120 ',
      '3.61',
      'Dice after',
      '--boundary periodic',
      '2D Monge–Ampère',
      'not by likeness',
    ])
      expect(text).toContain(part);
  });

  it('gives the Dice, label names and landmark error that a result folder keeps', async () => {
    const [before, after] = [12.345, 1.5].map((mean) => ({ mean, median: mean, largest: mean }));
    const liver = { label: 4, name: 'Liver' };
    const scores = {
      landmarkError: { count: 7, unit: 'mm', before, after },
      dice: { rows: [{ ...liver, before: 0.5, after: 0.9 }], meanBefore: 0.5, meanAfter: 0.9 },
      labelSizes: { rows: [{ ...liver, sizeBefore: 100, sizeAfter: 102, change: 0.02 }], unit: 'mL' },
    };
    const text = parse(await reportHtml(faulty, { scores })).text.replace(/\s+/g, ' ');
    expect(text).toMatch(/Dice 0.500 to 0.900 Landmark error 12.35 to 1.50 mm.* 7 pairs /);
    expect(text).toMatch(/Liver\D* 100 102 \+2.0%.*Liver\D* 0.500 0.900/);
  });

  it('admits a failed solve, in its methods too', async () => {
    const { text } = parse(await reportHtml(faulty));
    expect(text).toMatch(/Did not converge[^]*The solve did not converge[^]*The map folds \(det Dφ ≤ 0\) in 1.2%/);
  });

  it('shows three planes of a volume', async () => {
    const page = await reportHtml(volume);
    for (const plane of ['axial', 'coronal', 'sagittal']) expect(page).toContain(`alt="Deformed mesh, ${plane}"`);
  });
});
