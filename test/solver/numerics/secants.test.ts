import { expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { add, dot, scale, subtract } from '../../../src-solver/image/matrix.js';
import { withScope } from '../../../src-solver/kernels/memory.js';
import { Secants } from '../../../src-solver/numerics/secants.js';
import { VectorSpace } from '../../../src-solver/numerics/vector-space.js';

/** BFGS's update of the inverse Hessian, H = Vᵀ H' V + ρ s sᵀ, applied to a vector. The newest pair comes last. */
function inverseHessian(pairs, first, x) {
  if (pairs.length === 0) return scale(x, first);
  const { s, y } = pairs.at(-1);
  const share = dot(s, x) / dot(s, y);
  const inner = inverseHessian(pairs.slice(0, -1), first, subtract(x, scale(y, share)));
  return add(inner, scale(s, share - dot(y, inner) / dot(s, y)));
}

it.each([6, 5000])('gives the BFGS direction of the last eight convex steps, for %i unknowns', (length) => {
  const random = normalSource(length);
  withScope((scope) => {
    const space = new VectorSpace(scope, length);
    const [secants, direction] = [new Secants(scope, space), space.vector()];
    const stiffness = Array.from({ length }, () => 0.5 + random() ** 2);
    const pairs = [];
    let from = { point: space.vector(), gradient: space.vector(), cost: 0 };
    for (let step = 0; step < 12; step++) {
      const s = stiffness.map(() => random());
      const y = s.map((move, at) => (step === 6 ? -1 : 1) * stiffness[at] * move);
      const to = { point: space.vector(), gradient: space.vector(), cost: 0 };
      to.point.set(add(s, [...from.point]));
      to.gradient.set(add(y, [...from.gradient]));
      secants.remember(from, to);
      secants.descend(to.gradient, direction);
      pairs.push({ s, y });
      const convex = pairs.slice(-8).filter((pair) => dot(pair.s, pair.y) > 0);
      const last = convex.at(-1);
      const gradient = [...to.gradient.subarray(0, length)];
      const wanted = inverseHessian(convex, dot(last.s, last.y) / dot(last.y, last.y), scale(gradient, -1));
      expect(Math.hypot(...subtract(wanted, [...direction]))).toBeLessThan(1e-4 * Math.hypot(...wanted));
      expect(secants.isInformed).toBe(step !== 6);
      from = to;
    }
  });
});
