// Rigid, affine and anatomical alignment of a pair.
import type { Affine } from '../image/matrix.js';
import { withScopeAsync } from '../kernels/memory.js';
import type { RegistrationOptions } from '../contract/options.js';
import type { ImagePair, Iteration, Monitor, Report, Warning } from '../contract/registration.js';
import type { Aligner } from '../doubt/second-opinions.js';
import { transformFromMatrix } from '../transform/chain-transform.js';
import type { Chain } from '../transform/chain.js';
import { createTransform } from '../transform/invert.js';
import type { Transform } from '../transform/transform.js';
import { assess } from './assess.js';
import { createContext } from './context.js';
import { fitDeformation } from './deformable/deform.js';
import { splineChain } from './deformable/spline-chain.js';
import { fitGlobally } from './global/global.js';
import type { PreparedImage } from './pyramid/prepared.js';

export interface GlobalOptions extends Pick<RegistrationOptions, 'similarity' | 'mirror'> {
  /** A map from the reference to the template that is known to be close. It is refined, and there is no search. */
  start?: Affine;
  /** The same for a map that may be far off or wrong, such as the user's. It first slides on the coarsest levels. */
  roughStart?: Affine;
  /** From `prepareReference`. It saves time, and does not change the result. */
  prepared?: PreparedImage;
}

export interface AlignOptions extends GlobalOptions, Pick<RegistrationOptions, 'method' | 'model' | 'stiffness'> {
  /** Stops the deformation at a coarser level, for a check rather than a result. */
  quick?: boolean;
  /** Adds a last, more supple level between two scans of one subject, for measuring change of volume. */
  detail?: boolean;
}

export interface AlignmentFindings {
  converged: boolean;
  /** How much the cost was still falling with each step at the end, in nats a voxel. */
  residual: number;
  /** `cycles` counts the evaluations of the cost, and `damping` is 0. */
  iterations: Iteration[];
  similarity: NonNullable<Report['similarity']>;
  warnings: Warning[];
}

/** The rigid or affine map from the reference to the template, in world coordinates. */
export function alignGlobally(
  pair: ImagePair,
  model: 'rigid' | 'affine',
  options: GlobalOptions,
  monitor?: Monitor,
): Promise<AlignmentFindings & { affine: Affine }> {
  return withScopeAsync(async (scope) => {
    const context = createContext(scope, pair, { monitor, prepared: options.prepared });
    const fit = await fitGlobally(context, { ...options, model, final: true });
    const { affine, converged, residual } = fit;
    return { affine, converged, residual, iterations: context.iterations, ...assess(context, fit) };
  });
}

/** Runs the method `rigid`, `affine` or `anatomical`. */
export async function alignAnatomy(
  pair: ImagePair,
  options: AlignOptions,
  monitor?: Monitor,
): Promise<AlignmentFindings & { transform: Transform } & Pick<Report, 'deformation'>> {
  const { template, reference } = pair;
  const { method, prepared, model = 'auto', stiffness = 1, quick = false } = options;
  if (method === 'rigid' || method === 'affine') {
    const { affine, ...findings } = await alignGlobally(pair, method, options, monitor);
    return { ...findings, transform: transformFromMatrix(affine, reference.grid, template.grid) };
  }
  return withScopeAsync(async (scope) => {
    const context = createContext(scope, pair, { monitor, prepared, trim: true });
    const global = await fitGlobally(context, { ...options, model: 'affine', final: false });
    const { field, modes, converged, residual, chosen } = await fitDeformation(context, global, {
      model,
      stiffness,
      quick,
      detail: options.detail,
    });
    const spline = (): Chain => splineChain(modes, global.affine);
    const transform = { ...createTransform(field, template.grid, global.affine), spline };
    return {
      transform,
      deformation: chosen,
      converged,
      residual,
      iterations: context.iterations,
      ...assess(context, global, modes),
    };
  });
}

/** The second opinion that a check asks for. */
export const alignQuickly: Aligner = async (pair, known, monitor) => {
  const { transform } = await alignAnatomy(pair, { method: 'anatomical', quick: true, ...known }, monitor);
  return transform.field();
};
