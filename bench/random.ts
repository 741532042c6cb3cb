import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** A seeded source of standard normal numbers, by the Box–Muller transform. */
export function normalSource(seed: number): () => number {
  const random = xoroshiro128plus(seed);
  random.jump();
  return () => Math.sqrt(-2 * Math.log(1 - uniformFloat64(random))) * Math.cos(2 * Math.PI * uniformFloat64(random));
}
