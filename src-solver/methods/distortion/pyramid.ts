// The pair as the solver takes it, on grids from coarse to fine.
import { resizeImage } from '../../image/filter.js';
import { type Grid, resizeGrid } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { statisticsOf } from '../../image/statistics.js';
import type { ImagePair } from '../../contract/registration.js';
import { InputError } from '../../support/errors.js';
import { resample } from '../../transform/resample.js';
import { type LineLayout, wholeVectors } from './lines.js';

/** The coarsest lines have at least this many voxels, and no other axis is reduced below the second. */
const [SHORTEST_LINE, SHORTEST_SIDE] = [20, 4];
/** As a share of typical signal. A mask over nothing brighter covers only air. */
const FAINTEST_MASKED = 0.25;

/** On one grid. A mask is 1 where its image counts. */
export interface Scans {
  template: Image;
  reference: Image;
  templateMask?: Image;
  referenceMask?: Image;
}

/** The mean of the values above the mean: the brightness of tissue, however much air surrounds it. */
export function typicalSignal({ data }: Image): number {
  const { mean } = statisticsOf(data);
  let [sum, count] = [0, 0];
  for (let at = 0; at < data.length; at++) {
    if (data[at] <= mean) continue;
    sum += data[at];
    count++;
  }
  return sum / count;
}

function mapScans(scans: Scans, change: (image: Image, role: keyof Scans) => Image): Scans {
  const { template, reference, templateMask, referenceMask } = scans;
  return {
    template: change(template, 'template'),
    reference: change(reference, 'reference'),
    templateMask: templateMask && change(templateMask, 'templateMask'),
    referenceMask: referenceMask && change(referenceMask, 'referenceMask'),
  };
}

/** The pair with its masks on its own grid. */
export function scansOf(pair: ImagePair): Scans {
  return mapScans(pair, (image, role) => {
    if (role === 'template' || role === 'reference') return image;
    const inside = { grid: image.grid, data: image.data.map((value) => (value ? 1 : 0)) };
    return resample(inside, pair.reference.grid, { interpolation: 'nearest', background: 0 });
  });
}

/** Refuses masks that leave no tissue to fit. `units` are the scans' typical signals. */
export function checkMasks(pair: ImagePair, scans: Scans, units: Record<'template' | 'reference', number>): void {
  const { templateMask, referenceMask } = scans;
  const nameOfMask = (role: 'template' | 'reference'): string => pair[`${role}Mask`]?.name ?? `of the ${role}`;
  for (const role of ['template', 'reference'] as const) {
    const [mask, { data, name = `the ${role}` }] = [scans[`${role}Mask`], scans[role]];
    if (mask && !mask.data.some((inside, at) => inside && data[at] > FAINTEST_MASKED * units[role]))
      throw new InputError(
        `The mask ${nameOfMask(role)} covers no ${mask.data.includes(1) ? 'tissue' : 'part'} of ${name}.`,
      );
  }
  if (templateMask && referenceMask && !templateMask.data.some((inside, at) => inside && referenceMask.data[at]))
    throw new InputError(`The mask ${nameOfMask('template')} and the mask ${nameOfMask('reference')} do not overlap.`);
}

/** `units` are the values that become 1. */
export function inLines(scans: Scans, layout: LineLayout, units: Partial<Record<keyof Scans, number>>): Scans {
  return mapScans(scans, ({ data }, role) => layout.toLines(data, 1 / (units[role] ?? 1)));
}

/** The coarsest first. Each halves the lines, and the other axes as far as that makes the voxels more nearly cubes. */
export function levelGrids(finest: Grid): Grid[] {
  const grids = [finest];
  for (let factor = 2; finest.size[1] / factor >= SHORTEST_LINE; factor *= 2) {
    const size = finest.size.map((length, axis) => {
      const wanted = Math.round((length * finest.spacing[axis]) / (factor * finest.spacing[1]));
      return Math.min(length, Math.max(SHORTEST_SIDE, wanted));
    });
    grids.unshift(resizeGrid(finest, size.with(0, wholeVectors(size[0]))));
  }
  return grids;
}

export function resizeScans(scans: Scans, size: readonly number[]): Scans {
  return mapScans(scans, (image) => resizeImage(image, size));
}
