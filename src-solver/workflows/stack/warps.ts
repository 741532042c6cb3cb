// The deformations of all sections at once, from deformations along the links between them.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import { type Grid, resizeGrid, voxelCount } from '../../image/grid.js';
import { type Affine, composeAffine, invertAffine } from '../../image/matrix.js';
import type { ImageSource } from '../../image/source.js';
import { sizeAtStep, stepFor } from '../../large/reduce.js';
import { affineChain, fieldChain } from '../../transform/chain.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { composeAffineAfter } from '../../transform/field.js';
import { resampleField } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { deformPair } from '../series/deform.js';
import { median } from '../../numerics/median.js';
import { Reference } from '../series/reference.js';
import { noMotion } from '../series/survey.js';
import { type Link, sectionsOf } from './links.js';
import { solveNetwork } from './network.js';
import { OWN_SHAPE, weightOf } from './poses.js';

/** The fields are held on coarser grids: of so many nodes each, and of fewer in a long stack. */
const NODES = { most: 60_000, inAll: 8e6, least: 1000 };
/** The network adds displacements, where maps must be joined. Each round corrects what the last one left. */
const ROUNDS = 4;

export interface Warp extends Link {
  field: DisplacementField;
  converged: boolean;
}

function coarse(grid: Grid, links: number): Grid {
  const nodes = Math.max(NODES.least, Math.min(NODES.most, NODES.inAll / links));
  return resizeGrid(grid, sizeAtStep(grid, stepFor(grid, nodes)));
}

/** Each starts from the two sections' poses. The links must be in the order of their later sections. */
export async function warpLinks(
  source: ImageSource,
  links: readonly Link[],
  poses: readonly Affine[],
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Warp[]> {
  const [warps, held] = [[] as Warp[], new Map<number, Reference>()];
  try {
    for (const section of sectionsOf(links)) {
      const { image } = await source.read(section);
      for (const { from, to } of links.filter((link) => link.to === section)) {
        monitor.onProgress?.({ stage: 'Deforming the sections', fraction: warps.length / links.length });
        const [reference, start] = [held.get(from)!, composeAffine(poses[to], invertAffine(poses[from]))];
        const { global, field, converged } = await deformPair(
          { template: image, reference: reference.image },
          reference,
          start,
          options,
          {
            checkpoint: monitor.checkpoint,
          },
        );
        const match = reference.matchOf(image, { field });
        warps.push({
          from,
          to,
          global,
          match,
          converged,
          field: resampleField(field, coarse(field.grid, links.length)),
        });
      }
      held.set(section, new Reference(image));
      for (const [earlier, reference] of held) {
        if (links.some(({ from, to }) => from === earlier && to > section)) continue;
        reference.release();
        held.delete(earlier);
      }
    }
  } finally {
    for (const reference of held.values()) reference.release();
  }
  return warps;
}

/**
 * Section k's map is x ↦ pose(x + u(x)). Finds every u, so that the warps agree as well as they can, and returns what
 * gives a section's whole map on the aligned grid.
 */
export function solveWarpsTogether(
  warps: readonly Warp[],
  poses: readonly Affine[],
  still: ReadonlySet<number>,
  aligned: Grid,
): (section: number) => DisplacementField {
  const grid = coarse(aligned, warps.length);
  const nodes = voxelCount(grid);
  const shifts = poses.map(() => new Float32Array(2 * nodes));
  const fieldOf = (section: number): DisplacementField => ({
    grid,
    components: [shifts[section].subarray(0, nodes), shifts[section].subarray(nodes)],
  });

  /** How far the warp puts the later section from where it lies now. */
  function gapOf({ from, to, field, global }: Warp): Float32Array {
    const there = [
      ...fieldChain(fieldOf(from), noMotion({ grid })),
      ...affineChain(poses[from]),
      ...fieldChain(field, global),
    ];
    const { components } = chainField([...there, ...affineChain(invertAffine(poses[to]))], grid);
    const gap = new Float32Array(2 * nodes);
    components.forEach((values, axis) => gap.set(values, axis * nodes));
    for (let at = 0; at < gap.length; at++) gap[at] -= shifts[to][at];
    return gap;
  }

  const weight = poses.length >= OWN_SHAPE.sections ? OWN_SHAPE.weight * median(warps.map(weightOf)) : 0;
  for (let round = 0; round < ROUNDS && warps.length > 0; round++) {
    const differences = warps.map((warp) => ({ ...warp, weight: weightOf(warp), values: gapOf(warp) }));
    const steps = solveNetwork(poses.length, differences, still, (section) =>
      weight > 0 ? { weight, values: shifts[section].map((shift) => -shift) } : undefined,
    );
    shifts.forEach((shift, section) => steps[section].forEach((step, at) => (shift[at] += step)));
  }
  return (section) => composeAffineAfter(poses[section], resampleField(fieldOf(section), aligned));
}
