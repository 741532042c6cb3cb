import { InputError } from '../../../support/errors.js';
import type { RectangleLattice } from '../lattice.js';
import { centralScheme } from './compact.js';
import type { NodeOperator, Scheme } from './scheme.js';
import { SwitchingStencil } from './switching.js';
import { wideScheme } from './wide.js';

export interface FilterOptions {
  /** τ, in the units of D²u. For convergence it must tend to 0 with the mesh. */
  width: number;
  /** The default is the wide stencil. */
  monotone?: Scheme;
  /** The default is central differences. */
  accurate?: Scheme;
}

class FilteredStencil extends SwitchingStencil<NodeOperator> {
  constructor(
    lattice: RectangleLattice,
    accurate: NodeOperator,
    monotone: NodeOperator,
    private readonly width: number,
  ) {
    super(lattice, accurate, monotone);
    if (!(width >= 0)) throw new InputError(`The filter's width must not be negative, but it is ${width}.`);
  }

  optimise(u: Float64Array, i: number, j: number, f: number): number {
    const accurate = this.preferred.optimise(u, i, j, f);
    const monotone = this.fallback.optimise(u, i, j, f);
    const isRejected = Math.abs(accurate - monotone) > this.width || this.keepsSwitching(i, j);
    this.choose(i, j, isRejected);
    return isRejected ? monotone : accurate;
  }
}

/** The accurate operator wherever it lies within τ of the monotone one, and the monotone one elsewhere. */
export function filteredScheme({ monotone = wideScheme(), accurate = centralScheme, width }: FilterOptions): Scheme {
  return {
    operator: (lattice, boundary) =>
      new FilteredStencil(lattice, accurate.operator(lattice, boundary), monotone.operator(lattice, boundary), width),
    warmUp: { scheme: accurate, iterations: 12 },
    missesPointMass: true,
  };
}
