import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

export type Random = ReturnType<typeof xoroshiro128plus>;

export function seededRandom(seed: number): Random {
  const random = xoroshiro128plus(seed);
  // Its first outputs follow the seed closely.
  random.jump();
  return random;
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[uniformInt(random, 0, items.length - 1)];
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const order = [...items];
  for (let last = order.length - 1; last > 0; last--) {
    const other = uniformInt(random, 0, last);
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}
