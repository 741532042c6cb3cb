import { placeholder, usage } from './arguments.js';
import type { Command } from './command.js';
import { COMMANDS } from './command-list.js';

const WIDTH = 100;
const WIDEST_TERM = 28;

function wrap(text: string, width: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines = [''];
    for (const word of paragraph.split(' ')) {
      const last = lines.length - 1;
      if (lines[last] && lines[last].length + word.length >= width) lines.push(word);
      else lines[last] += lines[last] ? ` ${word}` : word;
    }
    return lines;
  });
}

/** Terms beside their explanations. A long term gets a line of its own. */
function definitions(rows: [term: string, text: string][]): string[] {
  const column = Math.min(WIDEST_TERM, Math.max(...rows.map(([term]) => term.length))) + 4;
  return rows.flatMap(([term, text]) => {
    const head = `  ${term}  `;
    const lines = wrap(text, WIDTH - column).map((line) => ' '.repeat(column) + line);
    return head.length > column ? [head.trimEnd(), ...lines] : [head + lines[0].slice(head.length), ...lines.slice(1)];
  });
}

function exampleLines(examples: readonly string[]): string[] {
  return ['Examples:', ...examples.map((example) => `  mongereg ${example}`)];
}

function joinSections(sections: string[][]): string {
  return `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

export function programHelp(): string {
  return joinSections([
    ['MongeReg compares medical images by optimal mass transport.'],
    ['Usage: mongereg COMMAND [arguments]'],
    ['Commands:', ...definitions(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))],
    [
      'Options:',
      ...definitions([
        ['-h, --help', "Show this help. After a command, show that command's options."],
        ['-V, --version', 'Show the version.'],
      ]),
    ],
    exampleLines([
      'register before.png after.png --out result',
      'apply result labels.nii.gz --labels --out moved-labels.nii.gz',
      'export result --format report --out report.html',
      'serve',
    ]),
    ['Exit status: 0 done, 2 wrong arguments or unusable input, 3 did not converge, 1 anything else.'],
  ]);
}

export function commandHelp(name: string, command: Command): string {
  const flags = Object.entries(command.flags).map(([key, flag]): [string, string] => [
    `--${key} ${placeholder(flag) ?? ''}`.trimEnd(),
    flag.help,
  ]);
  return joinSections([
    [`Usage: ${usage(name, command)}`],
    wrap(command.description, WIDTH),
    ['Options:', ...definitions([...flags, ['-h, --help', 'Show this help.']])],
    exampleLines(command.examples),
  ]);
}
