import { expect, it } from 'vitest';
import { hasFailed } from '../../../src-main/verify/table.js';
import { TABLES } from '../../../src-main/verify/tables.js';
import { mongeregOk } from '../../support/cli.js';

const check = ({ quantity, published, tolerance }) => `${quantity}: ${published}, ${tolerance}`;

it.each(TABLES.map((table) => [table.source, table] as const))(
  '%s passes, and rejects its control',
  async (_, table) => {
    const rows = await table.rows(false);
    expect(rows.filter(hasFailed)).toEqual([]);

    // The control must give a real figure, and fail one of the very checks that the solver did not.
    const checks = new Set(rows.map(check));
    const wrong = await table.control.rows();
    const rejected = wrong.filter((row) => hasFailed(row) && Number.isFinite(row.computed) && checks.has(check(row)));
    expect(rejected, `${table.control.name}: ${JSON.stringify(wrong)}`).not.toEqual([]);
  },
);

it('prints JSON with the released fields, and the kind of each row', () => {
  const printed = JSON.parse(mongeregOk('verify', '--json', '--paper', 'no-pinned-point').stdout);
  expect(printed).toMatchObject({ passed: true, notReproduced: 0, full: false });
  expect(printed.tables).toHaveLength(2);
  for (const table of printed.tables) {
    expect(Object.keys(table)).toEqual(['source', 'title', 'note', 'control', 'passed', 'rows']);
    expect(table.source).toMatch(/^no-pinned-point, /);
    expect(Object.keys(table.rows[0])).toEqual(['quantity', 'computed', 'published', 'tolerance', 'passed', 'kind']);
  }
});

it('counts the figures that it misses, and still exits 0', () => {
  const { passed, notReproduced, tables } = JSON.parse(
    mongeregOk('verify', '--json', '--paper', 'point-clouds').stdout,
  );
  expect([passed, notReproduced, tables[0].passed]).toEqual([true, 1, true]);
  expect(tables[0].rows.filter((row) => !row.passed)).toMatchObject([
    { kind: 'not reproduced', published: 1e-3, reason: expect.stringContaining('α') },
  ]);
});
