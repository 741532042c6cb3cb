// What the first screen decides by itself, on real scans.
import { describe, expect, test } from 'vitest';
import { readImage } from '../../../src-main/io/read-image.js';
import { readPointTable } from '../../../src-main/tables/points.js';
import { subjectExtent } from '../../../src-shared/view/sampling/extent.js';
import { automaticWindow, isHounsfield } from '../../../src-shared/view/sampling/ranges.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { forEachVoxel } from '../../../src-shared/view/sampling/sampling.js';
import { worldToIndex } from '../../../src-solver/image/grid.js';
import { applyAffine } from '../../../src-solver/image/matrix.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { register } from '../../../src-solver/workflows/pair/register.js';
import { hasRealPairs, pairFile } from '../../support/data.js';

const open = (pair, stem) => readImage(pairFile(pair, stem));

async function markedPoints(pair, marks, grid) {
  if (marks === 'points') return (await readPointTable(pairFile(pair, 'reference-points'), grid)).points;
  const [labels, points] = [await open(pair, 'reference-labels'), []];
  forEachVoxel(labels.grid, (at, ...point) => labels.data[at] && points.push(point.slice(0, grid.size.length)));
  return points;
}

describe.runIf(hasRealPairs())('on real pairs', () => {
  test.each([
    ['lung', 'points'],
    ['hands', 'points'],
    ['lesion', 'points'],
    ['stains', 'points'],
    ['liver-deep', 'points'],
    ['heart', 'labels'],
    ['cortex', 'labels'],
    ['hippocampus', 'labels'],
  ])('the subject of %s holds all its %s, and only the lung is a CT', async (pair, marks) => {
    const image = await open(pair, 'reference');
    const [extent, toIndex] = [subjectExtent(image), worldToIndex(image.grid)];
    const indices = (await markedPoints(pair, marks, image.grid)).map((point) => applyAffine(toIndex, point));
    expect(indices.length).toBeGreaterThan(5);
    expect(
      indices.filter((index) => extent.some(([first, last], axis) => index[axis] < first || index[axis] > last)),
    ).toEqual([]);
    expect(isHounsfield(image)).toBe(pair === 'lung');
  });

  test.each(['template', 'reference'])("the window of the lung's %s leaves out its padding", async (side) => {
    expect(automaticWindow(await open('lung', side)).low).toBe(-1024);
  });

  test.each([
    ['hands', 'non-rigid-arrows'],
    ['lung', 'non-rigid-arrows'],
    ['heart', 'arrows'],
  ])('%s opens on its %s', async (name, role) => {
    const pair = { template: await open(name, 'template'), reference: await open(name, 'reference') };
    const registration = await register(pair, resolveOptions({ method: 'anatomical', check: false }));
    expect(renderView({ ...pair, registration }, { kind: 'arrows', arrowParts: 'auto' }).shapes[0].role).toBe(role);
  });
});
