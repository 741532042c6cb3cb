import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gridFrom } from '../../../src-main/io/stored/geometry.js';
import { placeOver } from '../../../src-main/io/overlay.js';
import { openImage, readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid, indexToWorld } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { add, applyAffine, scale } from '../../../src-solver/image/matrix.js';
import { scratchFolder } from '../../support/data.js';
import { rotation } from '../../support/geometry.js';
import { expectClose, expectRefused } from './peers.js';

const DICOM_FILES = '/usr/lib/python3/dist-packages/pydicom/data/test_files';
const folder = scratchFolder();
const waves = imageFromFunction(createGrid([40, 30]), ([x, y]) => Math.round(120 + 100 * Math.sin(x * y)));

function file(name: string, ...parts: (string | Uint8Array)[]): string {
  writeFileSync(join(folder, name), Buffer.concat(parts.map((part) => Buffer.from(part))));
  return join(folder, name);
}

describe('a damaged file', () => {
  const sources = [
    ...['nii', 'nii.gz', 'nrrd', 'mha', 'tif', 'png', 'jpg'].map((extension) => `whole.${extension}`),
    ...['', '_implicit', '_bigendian', '_RLE', '_jp2klossless', '_jpeg_ls_lossless'].map(
      (kind) => `MR_small${kind}.dcm`,
    ),
    'image_dfl.dcm',
  ];

  async function whole(name: string): Promise<{ bytes: Buffer; data: Float32Array }> {
    const path = join(folder, name);
    if (name.endsWith('.dcm')) copyFileSync(join(DICOM_FILES, name), path);
    else await writeImage(path, waves, { type: 'uint8' });
    return { bytes: readFileSync(path), data: (await readImage(path)).data };
  }

  test.each(sources)('%s, cut anywhere, is refused by name unless no pixel is lost', async (name) => {
    const { bytes, data } = await whole(name);
    const lengths = fc.oneof(
      fc.nat(bytes.length - 1),
      fc.nat(400),
      fc.nat(40).map((lost) => bytes.length - 1 - lost),
    );
    await fc.assert(
      fc.asyncProperty(lengths, async (length) => {
        const reading = readImage(file(`cut-${name}`, bytes.subarray(0, length)));
        const image = await reading.catch(() => undefined);
        await (image ? expectClose(image.data, data, 0) : expectRefused(reading, `cut-${name}`));
      }),
    );
  });

  test.each(sources)('%s, with any byte of its header changed, is read or refused by name', async (name) => {
    const { bytes } = await whole(name);
    await fc.assert(
      fc.asyncProperty(
        fc.nat(Math.min(bytes.length - 1, name.endsWith('.dcm') ? 1600 : 350)),
        fc.nat(255),
        async (at, value) => {
          const reading = readImage(file(`changed-${name}`, bytes.with(at, value)));
          const image = await reading.catch(() => undefined);
          if (!image) await expectRefused(reading, `changed-${name}`);
          return image?.data.every(Number.isFinite) ?? true;
        },
      ),
    );
  });

  test.each(['whole.nii.gz', 'whole.nrrd', 'whole.mha', 'whole.png'])('%s fails its checksum', async (name) => {
    const { bytes } = await whole(name);
    const at = bytes.length - 100;
    await expectRefused(readImage(file(`flipped-${name}`, bytes.with(at, bytes[at] ^ 1))), 'corrupt');
  });

  test('does not spoil the decoder for sound ones', async () => {
    const { bytes, data } = await whole('MR_small_jp2klossless.dcm');
    const stream = bytes.indexOf(Buffer.from([0xff, 0x4f, 0xff, 0x51]));
    for (let at = stream + 24; at < stream + 130; at++)
      await readImage(file('spoilt', bytes.with(at, 255))).catch(String);
    expect((await readImage(file('sound', bytes))).data).toEqual(data);
  });

  test('is told from a missing, empty or foreign one', async () => {
    await expectRefused(readImage(join(folder, 'absent.png')), 'absent.png', 'no such file');
    await expectRefused(readImage(file('empty.png')), 'empty.png is empty');
    await expectRefused(readImage(file('text.png', 'Dear reader')), 'text.png is not an image');
    await expectRefused(readImage(file('upload', 'Dear reader'), { name: 'scan.png' }), /^scan.png is not/);
  });
});

describe('a slice in space', () => {
  const anyAngles = fc.array(
    fc.integer({ min: 0, max: 628 }).map((angle) => angle / 100),
    { minLength: 3, maxLength: 3 },
  );

  test('keeps its distances, and its coordinates however it is stored', () =>
    fc.assert(
      fc.property(anyAngles, (angles) => {
        const [first, second, normal] = rotation(angles);
        const [across, down, origin] = [scale(first, 0.5), scale(second, 2), [10, -20, 30]];
        const stored = indexToWorld(gridFrom([8, 6, 1], { steps: [across, down, normal], origin }));
        const turned = gridFrom([1, 6, 8], {
          steps: [normal, down, scale(across, -1)],
          origin: add(origin, scale(across, 7)),
        });
        expectClose(turned.spacing, [2, 0.5], 1e-12);
        expectClose(applyAffine(indexToWorld(turned), [4, 7 - 3]), applyAffine(stored, [3, 4]), 1e-9);
      }),
    ));

  test('shows a coronal plane upright', () => {
    const grid = gridFrom([8, 6, 1], {
      steps: [
        [1, 0, 0],
        [0, 0, -1],
        [0, 1, 0],
      ],
      origin: [1, 2, 3],
    });
    expect(grid).toMatchObject({ ...createGrid([8, 6], { origin: [1, -3] }), plane: { depth: 2, step: 1 } });
  });
});

describe('a text header', () => {
  const nrrd = (...lines: string[]): string => `NRRD0005\r\n# a comment\r\n${lines.join('\r\n')}\r\n\r\n`;
  const meta = (...lines: string[]): string => `ObjectType = Image\nNDims = 2\n${lines.join('\n')}\n`;

  test('of NRRD gives RAS, centimetres, big-endian samples and frames that vary fastest', async () => {
    const header = nrrd(
      'type: signed short',
      'dimension: 4',
      'sizes: 2 2 2 2',
      'kinds: list domain domain domain',
      'endian: big',
      'encoding: gz',
      'space: right-anterior-superior',
      'space directions: none (1, 0, 0) (0,2,0) (0,0,3)',
      'space origin: (1,2,3)',
      'space units: "cm" "cm" "cm"',
    );
    const samples = Buffer.from(Int16Array.from({ length: 16 }, (_, i) => -i).buffer).swap16();
    const { data, grid } = await readImage(file('series.nrrd', header, gzipSync(samples)), { frame: 1 });
    expect([...data]).toEqual([-1, -3, -5, -7, -9, -11, -13, -15]);
    expect(grid).toMatchObject({
      spacing: [10, 20, 30],
      origin: [-10, -20, 30],
      direction: [
        [-1, 0, 0],
        [0, -1, 0],
        [0, 0, 1],
      ],
    });
  });

  test('of NRRD warns of an unknown unit of length, and not of one of time', async () => {
    const fields = ['type: float', 'dimension: 3', 'sizes: 2 1 2', 'kinds: space space time', 'spacings: 2 2 1'];
    const header = nrrd(...fields, 'units: "Microns" "thou" "s"', 'encoding: ascii');
    const { image, warnings } = await openImage(file('units.nrrd', header, '1 2 3 4'), { frame: 0 });
    expect(image.grid.spacing).toEqual([0.002, 2]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('gives lengths in "thou"')]);
  });

  test('may be followed by values as text', async () => {
    const header = nrrd('type: float', 'dimension: 2', 'sizes: 2 2', 'spacings: 2 nan', 'encoding: ascii');
    const { data, grid } = await readImage(file('text.nrrd', header, '1 2.5\n-3 4e1\n'));
    expect([...data, ...grid.spacing]).toEqual([1, 2.5, -3, 40, 2, 1]);
    await expectRefused(readImage(file('short.nrrd', header, '1 2 3')), 'truncated');
  });

  test('names a data file in its own folder only', async () => {
    const detached = (name: string): string =>
      file('a.mhd', meta('DimSize = 2 2', 'ElementType = MET_UCHAR', 'HeaderSize = -1', `ElementDataFile = ${name}`));
    file('данные 1.raw', 'junk', Uint8Array.of(1, 2, 3, 4));
    expect([...(await readImage(detached('данные 1.raw'))).data]).toEqual([1, 2, 3, 4]);
    await expectRefused(readImage(detached('absent.raw')), 'absent.raw is missing');
    await expectRefused(readImage(detached('../other.raw')), 'outside its own folder');
  });

  test.each([
    ['99999 99999', 'too large'],
    ['16000 16000', 'truncated'],
    ['0 4', 'empty'],
  ])('that claims %s is refused', (size, cause) => {
    const header = meta(
      `DimSize = ${size}`,
      'ElementType = MET_DOUBLE',
      'CompressedData = True',
      'ElementDataFile = LOCAL',
    );
    return expectRefused(readImage(file('claim.mha', header, gzipSync('x'))), cause);
  });
});

describe('the one value of a pixel', () => {
  const grid = createGrid([2, 2]);

  async function saved(name: string, layout: 'grey' | 'rgb' | 'grey-alpha', ...planes: number[][]): Promise<string> {
    await writeImage(join(folder, name), {
      layout,
      channels: planes.map((values) => ({ grid, data: Float32Array.from(values) })),
    });
    return join(folder, name);
  }

  test('is luminance, or the chosen channel', async () => {
    const path = await saved('rgb.png', 'rgb', [100, 0, 0, 77], [0, 100, 0, 77], [0, 0, 100, 77]);
    expectClose((await readImage(path)).data, [21.25, 71.54, 7.21, 77], 1e-5);
    for (const channel of ['Blue', '2', 2])
      expect([...(await readImage(path, { channel })).data]).toEqual([0, 0, 100, 77]);
    await expectRefused(readImage(path, { channel: 3 }), 'red, green, blue');
  });

  test('is background where a picture is transparent', async () => {
    const [tissue, ink] = [
      [200, 200, 200, 100],
      [0, 0, 0, 0],
    ];
    expect([...(await readImage(await saved('a.png', 'grey-alpha', tissue, [0, 255, 51, 255]))).data]).toEqual([
      0, 200, 40, 100,
    ]);
    expect([...(await readImage(await saved('b.png', 'grey-alpha', ink, [0, 255, 51, 255]))).data]).toEqual([
      255, 0, 204, 0,
    ]);
  });

  test('is background where it is NaN, with a warning', async () => {
    const { image, warnings } = await openImage(await saved('nan.nii', 'grey', [NaN, 9, Infinity, 9]));
    expect([...image.data]).toEqual([0, 9, 0, 9]);
    expect(warnings).toEqual([
      { code: 'missing-values', message: expect.stringMatching(/^nan.nii .* 2 of its pixels/) },
    ]);
  });
});

test.each([
  ['COMPRESSEDSAMPLES_thorax', true],
  ['scan-1CT1.dcm', true],
  ['2004-01-19 chest', true],
  ['CT_visit_2.dcm', false],
])('the DICOM name %s is withheld: %s', async (name, isWithheld) => {
  const image = await readImage(file(name, readFileSync(join(DICOM_FILES, 'CT_small.dcm'))));
  expect(image.name).toBe(isWithheld ? 'DICOM (name withheld)' : name);
});

test('a mask without geometry takes that of an image of its size', () => {
  const scan = { ...waves, grid: createGrid([40, 30], { spacing: [0.5, 0.5] }) };
  expect(placeOver(waves, scan).grid).toBe(scan.grid);
  expect(placeOver(scan, waves).grid).toBe(scan.grid);
});
