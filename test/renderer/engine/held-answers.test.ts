import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { afterEach, expect, test, vi } from 'vitest';
import { HeldAnswers } from '../../../src-renderer/engine/held-answers.js';

afterEach(() => vi.useRealTimers());

/** An engine that answers in order, when told to. Each answer is its key, and weighs one byte. */
function pane(mostBytes = 100) {
  const [asked, waiting] = [[], []];
  const held = new HeldAnswers(() => 1, mostBytes);
  const question = (key) => ({
    key: String(key),
    ask: () => new Promise((resolve, reject) => (asked.push(key), waiting.push({ key, resolve, reject }))),
  });
  const answer = async (error?) => {
    const { key, resolve, reject } = waiting.shift();
    if (error) reject(error);
    else resolve(key);
    await Promise.resolve();
  };
  return {
    asked,
    waiting,
    answer,
    want: (...keys) => held.want(keys.map(question)),
    shown: (key) => held.answerTo(String(key)),
    async drain() {
      while (waiting.length > 0) await answer();
    },
  };
}

test('a slice that was read ahead, or passed, is there without a call', async () => {
  const { asked, want, shown, drain } = pane();
  want(1, 2, 3, 4);
  await drain();
  expect(shown(99).value).toBe(1);
  for (const key of [4, 2, 1]) {
    want(key);
    expect(shown(key).value).toBe(key);
  }
  expect(asked).toEqual([1, 2, 3, 4]);
});

test('a dragged slider skips to the newest question, and shows what comes meanwhile', async () => {
  const { asked, want, shown, answer } = pane();
  for (const key of [1, 2, 3]) want(key);
  await answer();
  expect(asked).toEqual([1, 3]);
  expect(shown(3).value).toBe(1);
});

test('asks further ahead of a quick engine than of a slow one', async () => {
  vi.useFakeTimers();
  const backlogAt = async (milliseconds) => {
    const { waiting, want, answer } = pane();
    for (let first = 0; first < 60; first += 3) {
      want(...Array.from({ length: 10 }, (_, ahead) => first + ahead));
      vi.advanceTimersByTime(milliseconds);
      await answer();
    }
    return waiting.length;
  };
  expect([await backlogAt(5), await backlogAt(300)]).toEqual([10, 2]);
});

test('lets go of the oldest beyond its memory, and asks again after a failure', async () => {
  const { asked, want, shown, answer, drain } = pane(2);
  for (const key of [1, 2, 3, 2, 1]) {
    want(key);
    await drain();
  }
  expect(asked).toEqual([1, 2, 3, 1]);
  want(7);
  await answer('no');
  expect(shown(7).error).toBe('no');
  want(1);
  want(7);
  await drain();
  expect(shown(7).value).toBe(7);
});

test('however it scrolls, it comes to rest on the slice that is wanted', async () => {
  const seeded = xoroshiro128plus(25);
  const random = () => uniformFloat64(seeded);
  const { waiting, want, shown, answer, drain } = pane(5);
  for (let turn = 0; turn < 400; turn++) {
    const [key, ahead] = [20, 4].map((range) => Math.floor(range * random()));
    want(...Array.from({ length: 1 + ahead }, (_, step) => key + step));
    if (random() < 0.7 && waiting.length > 0) await answer();
    if (random() < 0.8) continue;
    await drain();
    expect(shown(key).value).toBe(key);
  }
});
