import { describe, expect, it } from 'vitest';
import { degrade, landmarkError } from '../../../bench/known-warps.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { applyAffine, translationAffine } from '../../../src-solver/image/matrix.js';
import { withScopeAsync } from '../../../src-solver/kernels/memory.js';
import { alignAnatomy } from '../../../src-solver/alignment/index.js';
import { matchBlocks } from '../../../src-solver/alignment/deformable/block-matching.js';
import { createContext } from '../../../src-solver/alignment/context.js';
import { pointMapper } from '../../../src-solver/transform/map-point.js';
import { rotation, voxelCentres } from '../../support/geometry.js';
import { expectValidTransform } from '../../support/valid-transform.js';
import { centred, imageOf, texture } from './phantom.js';

const square = centred(createGrid([96, 96]));
const tissue = texture(9, 3);
const ORGAN_RADIUS = 26;

/** A round organ turns inside a wall that stays, so that its edge slides by 6 px. */
const slide = (point) =>
  Math.hypot(...point) < ORGAN_RADIUS
    ? applyAffine({ matrix: rotation([6 / ORGAN_RADIUS]), offset: [0, 0] }, point)
    : point;
const sway = ([x, y]) => [x + 2 * Math.sin(y / 14), y + 2 * Math.cos(x / 17)];

function align(map, options = {}) {
  const [template, reference] = [imageOf(tissue, square), imageOf(tissue, square, map)].map((image, seed) =>
    degrade(image, { noise: 0.004, bias: 0 }, seed + 1),
  );
  return alignAnatomy({ template, reference }, { method: 'anatomical', similarity: 'auto', ...options });
}

/** The mean error at the pixels whose distance from the organ's edge is in a range. */
function errorOf({ transform }, map, nearest, furthest) {
  const points = voxelCentres(square).filter((point) => {
    const distance = Math.abs(Math.hypot(...point) - ORGAN_RADIUS);
    return distance >= nearest && distance < furthest;
  });
  const truth = points.map((point) => ({ reference: point, template: map(point) }));
  return landmarkError(truth, pointMapper(transform.field()));
}

/** The sum of the squared second differences along the rows, away from the step that belongs at the organ's edge. */
function roughness({ transform }) {
  let sum = 0;
  for (const [at, point] of voxelCentres(square).entries()) {
    if (at % square.size[0] < 2 || Math.abs(Math.hypot(...point) - ORGAN_RADIUS) < 6) continue;
    for (const values of transform.field().components) sum += (values[at] - 2 * values[at - 1] + values[at - 2]) ** 2;
  }
  return sum;
}

describe('the choice of model', () => {
  it('is flexible where an organ slides, and follows its edge better than the smooth one', async () => {
    const [chosen, smooth] = [await align(slide), await align(slide, { model: 'smooth' })];
    expect([chosen.deformation.model, smooth.deformation.model]).toEqual(['flexible', 'smooth']);
    expect(errorOf(chosen, slide, 2, 6)).toBeLessThan(0.8 * errorOf(smooth, slide, 2, 6));
    expect(errorOf(chosen, slide, 6, 18)).toBeLessThan(0.15);
    expect(chosen.converged).toBe(true);
    expectValidTransform(chosen.transform);
  });

  it('is smooth for a gentle warp, unless the flexible model is asked for', async () => {
    const [chosen, flexible] = [await align(sway), await align(sway, { model: 'flexible' })];
    expect([chosen.deformation.model, flexible.deformation.model]).toEqual(['smooth', 'flexible']);
    expect(errorOf(chosen, sway, 0, 18)).toBeLessThan(errorOf(flexible, sway, 0, 18));
  });

  it.each([
    { model: 'flexible', map: slide },
    { model: 'smooth', map: sway },
  ])('stays $model under any stiffness, while the map grows smoother', async ({ model, map }) => {
    const results = [];
    for (const stiffness of [0.2, 1, 20]) results.push(await align(map, { stiffness }));
    expect(results.map(({ deformation }) => deformation.model)).toEqual([model, model, model]);
    const [loose, usual, stiff] = results.map(roughness);
    expect(usual).toBeLessThan(0.9 * loose);
    expect(stiff).toBeLessThan(0.9 * usual);
  });
});

describe('block matching', () => {
  const picture = { grid: square, shift: [6, -7], radius: 26 };
  const volume = { grid: centred(createGrid([56, 56, 24], { spacing: [1, 1, 2] })), shift: [7, -5, 6], radius: 16 };

  it.each([
    { name: 'a picture', ...picture, measure: 'correlation', sign: 1, noise: 0.02 },
    { name: 'a picture of the opposite contrast', ...picture, measure: 'mutual-information', sign: -1, noise: 0.01 },
    { name: 'a volume of thick slices', ...volume, measure: 'correlation', sign: 1, noise: 0.04 },
  ])(
    'finds a patch that moved by more than its detail in $name',
    async ({ grid, shift, radius, measure, sign, noise }) => {
      const move = (point) => (Math.hypot(...point) < radius ? applyAffine(translationAffine(shift), point) : point);
      const pair = {
        template: imageOf((point) => 20 + sign * tissue(point), grid),
        // With this much noise, some blocks need their neighbours to find the shift.
        reference: degrade(imageOf(tissue, grid, move), { noise, bias: 0 }, 1),
      };
      const rest = shift.map(() => 0);
      const { size, span, shifts } = await withScopeAsync((scope) =>
        matchBlocks(createContext(scope, pair), translationAffine(rest), measure, 1),
      );
      const spacing = span.map((blocks, axis) => (grid.size[axis] * grid.spacing[axis]) / blocks);
      const blocks = voxelCentres(centred(createGrid(size, { spacing }))).map((centre, at, { length }) => ({
        depth: radius - Math.hypot(...centre),
        found: shift.map((_, axis) => shifts[axis * length + at]).join(),
      }));
      const foundIn = (test) => [...new Set(blocks.filter(test).map(({ found }) => found))];
      expect(foundIn(({ depth }) => depth > 4)).toEqual([shift.join()]);
      expect(foundIn(({ depth }) => depth < -4)).toEqual([rest.join()]);
    },
  );
});
