import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { seededRandom } from './random.js';

/** Ways to pick one group from the subjects. The first is the true one. */
export interface Labellings {
  count: number;
  groupSize: number;
  /** `groupSize` subjects for each labelling. */
  members: Int32Array;
  /** Whether these are all that there are. */
  exhaustive: boolean;
}

function binomial(n: number, k: number): number {
  let ways = 1;
  for (let i = 1; i <= k; i++) ways = (ways * (n - k + i)) / i;
  return ways;
}

function* choices(from: number, subjects: number, size: number): Generator<number[]> {
  if (size === 0) return yield [];
  for (let first = from; first <= subjects - size; first++) {
    for (const rest of choices(first + 1, subjects, size - 1)) yield [first, ...rest];
  }
}

function* everyOtherChoice(group: readonly number[], subjects: number): Generator<number[]> {
  for (const choice of choices(0, subjects, group.length)) {
    if (choice.some((subject, position) => subject !== group[position])) yield choice;
  }
}

function* randomChoices(size: number, subjects: number, seed: number): Generator<number[]> {
  const random = seededRandom(seed);
  const order = Array.from({ length: subjects }, (_, subject) => subject);
  for (;;) {
    for (let position = 0; position < size; position++) {
      const other = uniformInt(random, position, subjects - 1);
      [order[position], order[other]] = [order[other], order[position]];
    }
    yield order.slice(0, size);
  }
}

/** Every labelling if there are at most `most`, and otherwise that many at random. `group` is in rising order. */
export function drawLabellings(group: readonly number[], subjects: number, most: number, seed: number): Labellings {
  const groupSize = group.length;
  const possible = binomial(subjects, groupSize);
  const exhaustive = possible <= most;
  const count = Math.min(possible, most);
  const others = exhaustive ? everyOtherChoice(group, subjects) : randomChoices(groupSize, subjects, seed);
  const members = new Int32Array(count * groupSize);
  members.set(group);
  for (let labelling = 1; labelling < count; labelling++) members.set(others.next().value, labelling * groupSize);
  return { count, groupSize, members, exhaustive };
}
