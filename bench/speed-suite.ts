// Whole commands beside another program.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { LEAN, runElastix, runNiftyReg, runOurs, writePair } from './contenders.js';
import { brainsAt } from './enlarged-pairs.js';
import type { KnownPair } from './known-warps.js';
import { alternate } from './process.js';
import { loadRealImages } from './real-pairs.js';
import { type Suite, figure } from './suite.js';

const PEERS = { elastix: runElastix, NiftyReg: runNiftyReg };

type Case = [name: string, methods: string[], peer: keyof typeof PEERS, load?: () => Promise<KnownPair>];

const CASES: Case[] = [
  ['brains 512²', ['transport'], 'elastix', () => brainsAt(512)],
  ['brains 1024²', ['transport'], 'elastix', () => brainsAt(1024)],
  ['lung', ['transport', 'anatomical'], 'elastix'],
  ['heart', ['anatomical'], 'NiftyReg'],
  ['tissues', ['anatomical'], 'NiftyReg'],
  ['cortex', ['anatomical'], 'NiftyReg'],
  ['hands', ['anatomical'], 'NiftyReg'],
];

export const speed: Suite = {
  title: `The command with ${LEAN.join(' ')}, and last with the check and every file`,
  columns: ['Case', 'MongeReg', 'Peer', "Peer's time", 'Faster by', 'Memory', "Peer's memory", 'Default command'],
  async *rows({ folder, runs, wants }) {
    for (const [name, all, peerName, load] of CASES) {
      const methods = all.filter((method) => wants(`${method}, ${name}`));
      if (methods.length === 0) continue;
      const pair = load ? await load() : { pair: await loadRealImages(name), truth: [] };
      const files = await writePair(mkdtempSync(join(folder, 'pair-')), pair);
      const [peer, ...ours] = await alternate(runs, [
        () => PEERS[peerName](files),
        ...[LEAN, []].flatMap((flags) => methods.map((method) => () => runOurs(files, ['--method', method, ...flags]))),
      ]);
      for (const [row, { seconds, megabytes }] of ours.slice(0, methods.length).entries()) {
        const times = [
          figure(seconds, ' s'),
          peerName,
          figure(peer.seconds, ' s'),
          figure(peer.seconds / seconds, '×'),
        ];
        const memory = [megabytes, peer.megabytes].map((size) => figure(size, ' MB'));
        yield [`${methods[row]}, ${name}`, ...times, ...memory, figure(ours[methods.length + row].seconds, ' s')];
      }
    }
  },
};
