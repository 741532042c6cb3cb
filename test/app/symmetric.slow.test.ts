import { expect, test } from 'vitest';
import { openSample, register, servedApp } from './workspace.js';

const app = servedApp();

test('two visits are aligned symmetrically, with a table of each label’s change of area', async () => {
  const page = await app.open();
  await openSample(page, 'Growing lesion');
  await page.getByRole('radio', { name: 'Which point is which?' }).check();
  await page.getByLabel('Symmetric, for two visits').check();
  await register(page);
  const table = page.getByRole('table', { name: 'Change of area of each label' });
  const [, , change] = await table.getByRole('row').last().locator('th, td').allTextContents();
  // The lesion's radius went from 6 mm to 13.
  expect(Math.abs((1 + parseFloat(change) / 100) / (13 / 6) ** 2 - 1)).toBeLessThan(0.15);
});
