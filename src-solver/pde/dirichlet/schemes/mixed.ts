import { NarrowStencil, narrowScheme } from './compact.js';
import type { Scheme } from './scheme.js';
import { SwitchingStencil } from './switching.js';
import { type WideOptions, WideStencil } from './wide.js';

class MixedStencil extends SwitchingStencil<NarrowStencil> {
  optimise(u: Float64Array, i: number, j: number, f: number): number {
    const narrow = this.preferred.optimise(u, i, j, f);
    // The objective is concave, so Γ³ is worth searching only from a rim of the narrow regions.
    const isSearched = this.preferred.isOnRim || this.keepsSwitching(i, j);
    const wide = isSearched ? this.fallback.optimise(u, i, j, f) : -Infinity;
    this.choose(i, j, wide > narrow);
    return Math.max(narrow, wide);
  }
}

/** Monotone: the 7-point stencil wherever it can represent the best control, and the wide stencil elsewhere. */
export function mixedScheme(options: WideOptions = {}): Scheme {
  return {
    operator: (lattice, boundary) =>
      new MixedStencil(lattice, new NarrowStencil(lattice), new WideStencil(lattice, boundary, options, true)),
    warmUp: { scheme: narrowScheme, iterations: 1 },
  };
}
