import { expect, it, vi } from 'vitest';
import { Arguments } from '../../../src-main/cli/arguments.js';
import { compute, countNotReproduced, tableText, verdictText } from '../../../src-main/verify/report/computed-table.js';
import { verificationPage } from '../../../src-main/verify/report/page.js';
import {
  atLeast,
  atMost,
  boundedRow,
  hasFailed,
  knownMiss,
  onOtherTerms,
  plusRow,
  timesRow,
  withinRow,
} from '../../../src-main/verify/table.js';
import { THESIS_TABLE } from '../../../src-main/verify/papers/thesis.js';

const control = { name: 'nothing', rows: () => [] };

it('fails figures beyond their tolerance, and figures that are not numbers', () => {
  const verdicts = (value) =>
    [withinRow('', value, 10, 5), timesRow('', value, 10, 1.25), plusRow('', value, 10, 2)].map(({ passed }) => passed);
  expect(verdicts(10.4)).toEqual([true, true, true]);
  expect(verdicts(9)).toEqual([false, true, true]);
  expect(verdicts(12.4)).toEqual([false, true, false]);
  expect(verdicts(NaN)).toEqual([false, false, false]);
});

it('does not count a loose limit as a bound from the paper', () => {
  expect(timesRow('', 1, 1, 1.25).kind).toBe('bounded');
  expect(() => timesRow('', 1, 1, 2)).toThrow('no bound');
});

const miss = (value) => knownMiss(timesRow('error', value, 1, 1), atMost(3), 'The <mesh> is unpublished.');
const outcomeOf = (row) => [row.kind, row.passed, hasFailed(row)];

it('passes a known miss once it is met, and fails it once it grows', () => {
  expect([0.9, 2, 4, NaN].map(miss).map(outcomeOf)).toEqual([
    ['bounded', true, false],
    ['not reproduced', false, false],
    ['bounded', false, true],
    ['bounded', false, true],
  ]);
});

it('never passes a figure from another problem, but can fail it', () => {
  expect([0.9, 2].map((value) => outcomeOf(onOtherTerms(timesRow('', value, 1, 1), 'A cube.')))).toEqual([
    ['not reproduced', false, false],
    ['bounded', false, true],
  ]);
});

it('counts a miss apart from the passes, and gives its reason in the text and the page', async () => {
  const table = await compute({ source: 'a', title: 'b', control, rows: () => [miss(2), miss(0.5)] }, false);
  expect([table.passed, countNotReproduced([table])]).toEqual([true, 1]);
  expect(tableText(table)).toMatch(/error +2 +1 +≤ published +not reproduced\n.*The <mesh> is unpublished/);
  expect(verdictText([table])).toContain('0 matched, 1 bounded, 0 ours only, 1 not reproduced');
  const page = await verificationPage([], { cells: [], seconds: 1 }, [table]);
  expect(page).toMatch(/<strong>not reproduced<\/strong>\s*<br \/>The &[^;]+;mesh&[^;]+; is unpublished/);
});

it("rejects the thesis's rotation rows for maps whose error alone is near the published one", async () => {
  const rows = (await THESIS_TABLE.control.rows()).filter(({ quantity }) => quantity.includes('(rotation)'));
  expect(rows.map(({ computed, published }) => Math.abs(computed / published! - 1) < 0.25)).toEqual([true, true]);
  expect(rows.map(({ passed }) => passed)).toEqual([false, false]);
});

it('reports a table that could not be computed', async () => {
  const computed = await compute(
    { source: 'a', title: 'b', control, rows: () => Promise.reject(new Error('It stalled.')) },
    false,
  );
  expect(computed.passed).toBe(false);
  expect(tableText(computed)).toContain('FAILED: It stalled.');
});

it('exits 1 and shows both figures when one is out', async () => {
  const table = {
    source: 'paper, Table 9',
    title: 'Order',
    control,
    rows: () => [boundedRow('order', 1.5, 2, atLeast(1.9))],
  };
  vi.doMock('../../../src-main/verify/tables.js', () => ({ TABLES: [table], paperOf: () => 'paper' }));
  const { command } = await import('../../../src-main/cli/commands/verify.js');
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const status = await command.run(new Arguments([], new Map([['threads', '1']])));
  const printed = write.mock.calls.join('');
  write.mockRestore();
  expect(status).toBe(1);
  expect(printed).toMatch(/order +1.5 +2 +≥ 1.9 +FAILED[^]*Outside the tolerances: paper, Table 9/);
});
