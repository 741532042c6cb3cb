// Studies whose map is a formula, so that views and measurements can be checked without a solver.
import { type Grid, type WorldPoint, gridCentre } from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { type Affine, applyAffine, dot, subtract, translationAffine } from '../../src-solver/image/matrix.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import type { Report } from '../../src-solver/contract/registration.js';
import { createTransform } from '../../src-solver/transform/invert.js';
import type { RegisteredStudy } from '../../src-shared/view/study.js';

interface Case {
  grid: Grid;
  templateGrid?: Grid;
  density: (point: WorldPoint) => number;
  map: (point: WorldPoint) => WorldPoint;
  global?: Affine;
  report?: Partial<Report>;
}

/** The reference is the template's density carried by the map with its mass conserved. */
export function exactStudy({ grid, templateGrid = grid, density, map, global, report }: Case): RegisteredStudy {
  const centre = gridCentre(grid);
  const globalPart = global ?? translationAffine(subtract(map(centre), centre));
  const volumeAt = (point) => {
    const here = map(point);
    const [a, b, c = [0, 0, 1e-6]] = point.map((value, axis) => subtract(map(point.with(axis, value + 1e-6)), here));
    const [az, bz] = [a[2] ?? 0, b[2] ?? 0];
    return 1e18 * dot(c, [a[1] * bz - az * b[1], az * b[0] - a[0] * bz, a[0] * b[1] - a[1] * b[0]]);
  };
  const jacobian = imageFromFunction(grid, volumeAt);
  const warped = imageFromFunction(grid, (point) => density(map(point)));
  const reference = { grid, data: warped.data.map((value, at) => value * jacobian.data[at]), name: 'after.nii' };
  const components = centre.map((_, axis) => imageFromFunction(grid, (point) => map(point)[axis] - point[axis]).data);
  const method = report?.method ?? 'transport';
  return {
    template: { ...imageFromFunction(templateGrid, density), name: 'before.nii' },
    reference,
    registration: {
      transform: { ...createTransform({ grid, components }, templateGrid, globalPart), jacobian: () => jacobian },
      warped: () => warped,
      transported: method === 'transport' ? () => reference : undefined,
      report: {
        method,
        options: resolveOptions({ density: 'raw', method }),
        converged: true,
        residual: 3e-5,
        iterations: [0.2, 0.004, 0.02, 3e-5].map((residual, at) => ({
          level: at >> 1,
          residual,
          damping: 0,
          cycles: 3,
        })),
        translation: subtract(applyAffine(globalPart, centre), centre),
        global: globalPart,
        wasserstein: 5,
        massRatio: 1,
        largestDisplacement: 6,
        foldedShare: jacobian.data.filter((value) => value <= 0).length / jacobian.data.length,
        density: { template: 'raw', reference: 'raw' },
        warnings: [],
        ...report,
      },
    },
  };
}

export function blob(centre: WorldPoint, radius: number) {
  return (point: WorldPoint) => 200 * Math.exp(-((Math.hypot(...subtract(point, centre)) / radius) ** 4));
}

/** Matter near `centre` (in the reference) has spread by `factor`, after moving by `motion`. Far away it only moved. */
export function swelling(centre: WorldPoint, radius: number, factor: number, motion: WorldPoint) {
  return (point: WorldPoint) => {
    const offset = subtract(point, centre);
    const pull = (1 - 1 / factor) * Math.exp(-((Math.hypot(...offset) / radius) ** 4));
    return point.map((value, axis) => value - pull * offset[axis] - motion[axis]);
  };
}
