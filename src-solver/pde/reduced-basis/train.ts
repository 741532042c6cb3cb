// The offline stage of Hou, Chen and Xia's reduced over-collocation method (Algorithm 3.2).
import { InputError } from '../../support/errors.js';
import { combine, rootMeanSquare } from '../../numerics/sparse/matrix.js';
import { checkCount } from '../checks.js';
import {
  type Densities,
  FullModel,
  type NodeMap,
  type RectangleTransportOptions,
  type TransportGeometry,
} from './full-model.js';
import { ReducedModel } from './reduced-model.js';

export type Parameters = readonly number[];

/** Transport problems on one pair of rectangles, whose densities depend on a few numbers. */
export interface TransportFamily extends TransportGeometry {
  densities(parameters: Parameters): Densities;
}

export interface TrainingOptions extends RectangleTransportOptions {
  /** The members of the family from which the basis is chosen. They should cover all that will be asked for. */
  training: readonly Parameters[];
  /** The most full solutions to keep. */
  size: number;
}

export interface ReducedTransport {
  /** The root mean square residual at the collocation nodes, in the units of det D²u. */
  collocationResidual: number;
  /** The same over the whole grid, which is the sounder check, and costs a pass over it. */
  residual(): number;
  map(): NodeMap;
}

export interface ReducedBasis {
  /** The members that were solved in full. There are fewer than `size` if the rest added nothing. */
  chosen: Parameters[];
  /** The largest `residual()` over the training set. A member whose residual is much larger lies outside the basis. */
  trainingResidual: number;
  /** Its cost does not depend on the grid. */
  solve(parameters: Parameters): ReducedTransport;
}

/** What is left of a vector, as a share of it, below which it adds only the solver's noise to a basis. */
const INDEPENDENCE = 1e-9;

function largestAt(values: Float64Array, count: number, taken: readonly number[] = []): number {
  let best = -1;
  for (let at = 0; at < count; at++) {
    if ((best < 0 || Math.abs(values[at]) > Math.abs(values[best])) && !taken.includes(at)) best = at;
  }
  return best;
}

/** Empirical interpolation: each vector is 1 at its own place, and 0 at the places of those before it. */
class Interpolant {
  readonly vectors: Float64Array[] = [];
  readonly places: number[] = [];

  get newest(): Float64Array {
    return this.vectors[this.vectors.length - 1];
  }

  /** Takes from a vector its interpolant, and returns that interpolant's coefficients. */
  reduce(vector: Float64Array): Float64Array {
    return Float64Array.from(this.vectors, (basis, at) => {
      const coefficient = vector[this.places[at]];
      combine(vector, 1, vector, -coefficient, basis);
      return coefficient;
    });
  }

  /** Says whether the vector was new. */
  add(vector: Float64Array): boolean {
    const rest = vector.slice();
    this.reduce(rest);
    const place = largestAt(rest, rest.length);
    if (!(Math.abs(rest[place]) > INDEPENDENCE * rootMeanSquare(vector))) return false;
    this.vectors.push(rest.map((value) => value / rest[place]));
    this.places.push(place);
    return true;
  }
}

type Fit = ReducedTransport & { residuals(): Float64Array };

/** The full solutions so far, and three collocation nodes for each. */
class Snapshots {
  readonly members: { parameters: Parameters; unknowns: Float64Array }[] = [];
  private readonly solutions = new Interpolant();
  private readonly residuals = new Interpolant();
  private readonly collocation: number[] = [];

  constructor(
    private readonly family: TransportFamily,
    private readonly full: FullModel,
  ) {
    // The balancing factor is the first basis vector, so that it is free whatever the size of w.
    this.solutions.add(new Float64Array(full.lattice.nodes + 1).fill(1, -1));
  }

  /**
   * Solves a member in full, and says whether that added anything.
   * @param residual The member's, under the basis so far.
   */
  add(parameters: Parameters, residual?: Float64Array): boolean {
    const { unknowns, ...outcome } = this.full.solve(this.family.densities(parameters));
    if (!outcome.converged) {
      const member = parameters.join(', ');
      throw new Error(
        `The full solve for [${member}] stopped at the residual ${outcome.residual}. Try a larger moment.`,
      );
    }
    if (!this.solutions.add(unknowns) && this.members.length > 0) return false;
    this.members.push({ parameters, unknowns });
    const { newest } = this.solutions;
    this.collocate(newest);
    // Without a new residual, the second node is where the solution differs most from its peak.
    this.collocate(residual && this.residuals.add(residual) ? this.residuals.newest : newest.map((value) => value - 1));
    // The paper stops at two. A third, where the residual itself peaks, steadies the fit beside sharp features.
    if (residual) this.collocate(residual);
    return true;
  }

  /** The online solver over the present basis. It starts from the nearest member. */
  solver(): (parameters: Parameters) => Fit {
    const { full, members, solutions } = this;
    const model = new ReducedModel(full, [...solutions.vectors], [...this.collocation]);
    const starts = members.map(({ parameters, unknowns }) => ({
      at: parameters,
      coefficients: solutions.reduce(unknowns.slice()),
    }));
    return (parameters) => {
      const distances = starts.map(({ at }) => Math.hypot(...at.map((value, axis) => value - parameters[axis])));
      const coefficients = starts[distances.indexOf(Math.min(...distances))].coefficients.slice();
      const densities = this.family.densities(parameters);
      const residuals = (): Float64Array => model.fullResidual(densities, coefficients);
      return {
        collocationResidual: model.fit(densities, coefficients),
        residuals,
        residual: () => rootMeanSquare(residuals()),
        map: () => full.mapOf(model.expand(coefficients)),
      };
    };
  }

  private collocate(values: Float64Array): void {
    const { nodes } = this.full.lattice;
    if (this.collocation.length < nodes) this.collocation.push(largestAt(values, nodes, this.collocation));
  }
}

/** Solves the worst-served member in full, again and again, and keeps where its solution and its residual peak. */
export function trainReducedBasis(family: TransportFamily, options: TrainingOptions): ReducedBasis {
  const { training, size } = options;
  checkCount('size', size, 1, training.length);
  const checked = (parameters: Parameters): Parameters => {
    if (parameters.length === training[0].length && parameters.every(Number.isFinite)) return parameters;
    throw new InputError(
      `The parameters must be ${training[0].length} finite numbers, not [${parameters.join(', ')}].`,
    );
  };
  training.forEach(checked);
  const snapshots = new Snapshots(family, new FullModel(family, options));
  snapshots.add(training[Math.floor(training.length / 2)]);
  for (;;) {
    const solve = snapshots.solver();
    const fits = training.map(solve);
    const sizes = Float64Array.from(fits, (fit) => fit.residual());
    const worst = largestAt(sizes, sizes.length);
    if (snapshots.members.length < size && snapshots.add(training[worst], fits[worst].residuals())) continue;
    const chosen = snapshots.members.map(({ parameters }) => parameters);
    return { chosen, trainingResidual: sizes[worst], solve: (parameters) => solve(checked(parameters)) };
  }
}
