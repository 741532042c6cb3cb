// npm run bench -- [SUITE ...] [--only PATTERN] [--runs N] [--peers NAME,...|none] [--large-ants]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { PAIRS } from './real-pairs.js';
import { accuracy } from './accuracy-suite.js';
import { change } from './change-suite.js';
import { symmetric } from './symmetric-suite.js';
import { cohort } from './cohort-suite.js';
import { study } from './study-suite.js';
import { groups } from './group-suite.js';
import { CORES } from './contenders.js';
import { distortion } from './distortion-suite.js';
import { doubt } from './doubt-suite.js';
import { app, large } from './large-suites.js';
import { PEERS, type Peer } from './peer-maps.js';
import { bandwidth, scaling, volumes } from './scaling-suites.js';
import { series } from './series-suite.js';
import { speed } from './speed-suite.js';
import type { Suite } from './suite.js';
import { warning } from './warning-suite.js';

const SUITES: Record<string, Suite> = {
  speed,
  accuracy,
  doubt,
  warning,
  change,
  symmetric,
  distortion,
  series,
  scaling,
  large,
  app,
  volumes,
  cohort,
  study,
  groups,
  bandwidth,
};

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const PEER_NAMES = PEERS.map(({ name }) => name).join();

function peerNamed(name: string): Peer {
  const peer = PEERS.find((one) => one.name.toLowerCase() === name.toLowerCase());
  return peer ?? refuse(`There is no peer "${name}". --peers takes some of ${PEER_NAMES}, or none.`);
}

function printRow(cells: string[]): void {
  console.log(`| ${cells.map((cell, column) => cell.padEnd(column === 0 ? 38 : 14)).join(' | ')} |`);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    runs: { type: 'string', default: '3' },
    peers: { type: 'string', default: PEER_NAMES },
    'large-ants': { type: 'boolean', default: false },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) refuse(`There is no suite "${unknown}". The suites are ${Object.keys(SUITES).join(', ')}.`);
if (!/^[1-9]\d*$/.test(values.runs)) refuse(`--runs must be a whole number above 0, not "${values.runs}".`);
const peers = values.peers === 'none' ? [] : values.peers.split(',').map(peerNamed);

console.log(`${cpus()[0].model}, ${CORES} threads, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`);
const folder = mkdtempSync(join(tmpdir(), 'mongereg-bench-'));
const setting = {
  folder,
  runs: Number(values.runs),
  peers,
  largeAnts: values['large-ants'],
  wants: (name: string) => new RegExp(values.only).test(name),
};
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
    const suite = SUITES[name];
    console.log(`\n${suite.title}\n`);
    printRow(suite.columns);
    printRow(suite.columns.map(() => '---'));
    try {
      for await (const row of suite.rows(setting)) printRow(row);
    } catch (error) {
      const { code, path } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT' || !path?.startsWith(join(PAIRS))) throw error;
      console.error(`The suite ${name} stops here: ${path} is absent. See MONGEREG_DATA in docs/contributing.md.`);
      process.exitCode = 2;
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
