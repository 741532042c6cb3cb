// Redraws the generated pictures in assets/: the sample pair and the icon.
import sharp from 'sharp';
import { headPair } from '../src-shared/samples/head.js';

const ICON_PIXELS = 1024;

const pair = headPair();
for (const role of ['template', 'reference'] as const) {
  const { grid, data } = pair[role];
  const [width, height] = grid.size;
  await sharp(Uint8ClampedArray.from(data), { raw: { width, height, channels: 1 } })
    .toColourspace('b-w')
    .png({ compressionLevel: 9 })
    .toFile(`assets/sample-${role}.png`);
}

await sharp('assets/icon.svg').resize(ICON_PIXELS).png({ compressionLevel: 9 }).toFile('assets/icon.png');
