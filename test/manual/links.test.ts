import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src-main/cli/command-list.js';
import { projectRoot } from '../support/data.js';

const pages = readdirSync(join(projectRoot, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const textOf = (page) => readFileSync(join(projectRoot, page), 'utf8');

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  Array.from(textOf(page).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(['README.md', ...pages])('the links of %s lead somewhere', (page) => {
  const broken = Array.from(textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(projectRoot, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(pages.filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('the page on the command line has every command, and every option of register', async () => {
  const page = textOf('docs/command-line.md');
  const { flags } = (await COMMANDS.register.load()).command;
  const names = [...Object.keys(COMMANDS), ...Object.keys(flags).map((flag) => `--${flag}`)];
  const isListed = (name) =>
    [name, name.replace(/^--(template|reference)-/, '--')].some((form) => page.includes(`\`${form}`));
  expect(names.filter((name) => !isListed(name))).toEqual([]);
});
