import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { writeRuns } from '../../../src-main/io/stored/gzip-runs.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();

it.each([
  [1, [1]],
  [2, [65_535, 65_536, 7]],
  [3, [200_001, 131_070, 200_001, 3]],
])('writes %i runs side by side, which zlib reads in a row and finds whole', async (count, lengths) => {
  const random = normalSource(count);
  const noise = (length) => Buffer.from(Uint8Array.from({ length }, () => 256 * random()));
  const [header, batches] = [noise(352), lengths.map((length) => Array.from({ length: count }, () => noise(length)))];
  const pieces = (async function* () {
    yield* batches;
  })();
  const path = join(folder, `${count}.gz`);
  await writeRuns(path, { header, count, lengths, pieces });
  const runs = batches[0].flatMap((_, run) => batches.map((batch) => batch[run]));
  expect(gunzipSync(readFileSync(path)).equals(Buffer.concat([header, ...runs]))).toBe(true);
});
