// From a solved level to a displacement in the world.
import { type Grid, indexToWorld, resizeGrid, size3, voxelCount } from '../../image/grid.js';
import { type Affine, type Vector, add, applyAffine, composeAffine, translationAffine } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/transport.js';
import { withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { resampleField } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import type { Domain } from './domain.js';
import type { Equation } from './equation.js';
import { hasFreeShift } from './levels.js';

function globalPart(domain: Domain, shift: Vector): Affine {
  const voxels = shift.map((length, axis) => length / domain.level.spacing[axis]);
  const steps = { ...indexToWorld(domain.grid), offset: shift.map(() => 0) };
  return composeAffine(domain.toTemplate, translationAffine(applyAffine(steps, voxels)));
}

/** The map without its non-rigid part, which is left with a mass-weighted mean of zero. */
export function meanMap(equation: Equation, domain: Domain): Affine {
  return globalPart(domain, hasFreeShift(domain.level) ? add(equation.shift, equation.drift()) : equation.shift);
}

/** On `grid`, whose voxels are those of the equation's level from the index `window` on. */
function windowField(equation: Equation, domain: Domain, grid: Grid, window: Vector): DisplacementField {
  const { spacing, stretch } = equation.level;
  const here = indexToWorld(grid);
  const there = composeAffine(globalPart(domain, equation.shift), here);
  const [width, height, depth] = size3(grid);
  const [x0, y0, z0 = 0] = window;
  const components = there.matrix.map((row, component) =>
    withScope((scope) => {
      const factors = scope.f64(7);
      row.forEach((step, axis) => {
        factors[axis] = step / (2 * stretch[axis] * spacing[axis] ** 2);
        factors[3 + axis] = step - here.matrix[component][axis];
      });
      factors[6] = there.offset[component] - here.offset[component];
      const out = scope.f32(voxelCount(grid));
      kernels.displacement(overRows(height * depth, width), {
        equation: equation.struct,
        x0,
        y0,
        z0,
        width,
        height,
        factors,
        out,
      });
      return out.slice();
    }),
  );
  return { grid, components };
}

/** Over the whole box, at the level's own resolution. */
export function levelField(equation: Equation, domain: Domain): DisplacementField {
  return windowField(equation, domain, resizeGrid(domain.grid, equation.level.size), [0, 0, 0]);
}

/** On the reference's grid, from the finest level. */
export function finalField(equation: Equation, domain: Domain, reference: Grid): DisplacementField {
  if (domain.window) return windowField(equation, domain, reference, domain.window);
  return resampleField(levelField(equation, domain), reference);
}
