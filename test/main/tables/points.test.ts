import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCsv } from '../../../src-main/tables/csv.js';
import { formatPointTable, readPointTable } from '../../../src-main/tables/points.js';
import { readTable } from '../../../src-main/tables/read-table.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { scratchFolder } from '../../support/data.js';

const path = join(scratchFolder(), 'points.txt');
const plane = createGrid([9, 9], { spacing: [0.5, 2], origin: [0, -1] });
const volume = createGrid([9, 9, 9]);

function read(content: string | Buffer, grid = plane, encoding?: string) {
  writeFileSync(path, content);
  return readPointTable(path, grid, encoding);
}

const fcsv = (system: string, ...rows: string[]) =>
  `# Markups fiducial file version = 5.2\n# CoordinateSystem = ${system}\n# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n${rows.map((row) => `1,${row},0,0,0,1,1,1,0,"a, b",,,2,0\n`).join('')}`;
const markups = (coordinateSystem: string, ...positions: number[][]) =>
  JSON.stringify({ markups: [{ coordinateSystem, controlPoints: positions.map((position) => ({ position })) }] });

test.each(
  Object.entries({
    'a byte-order mark and CRLF': '\uFEFFx,y\r\n1.5,-3\r\n4,1205\r\n',
    'UTF-16 with tabs': Buffer.from('\uFEFFx\ty\n1.5\t-3\n4\t1205', 'utf16le'),
    'big-endian UTF-16': Buffer.from('\uFEFFx,y\r1.5,-3\r4,1205', 'utf16le').swap16(),
    'semicolons and decimal commas': 'sep=;\nY;X\n-3;1,5\n1.205;4\n',
    'a title, empty rows and a loose header': 'Points, visit 1\n\n X , y ,\n1.5,−3,\n,,\n4,"1,205",\n',
    "ImageJ's results": ' ,Area,X,Y,Slice\n1,0,1.500,-3.000,1\n2,0,4.000,1205.000,1\n',
    "ImageJ's summary":
      ' ,Label,X,Y\n1,,1.5,-3\n2,,4,1205\n3,Mean,2.75,601\n4,SD,1.8,854\n5,Min,1.5,-3\n6,Max,4,1205\n',
    "ImageJ's XY coordinates": '1.5\t-3\n4\t1205\n',
    'columns in pixels': 'x (px),y (px)\n3,-1\n8,603\n',
    'elastix points': 'point\n2\n1.5 -3\n4  1.205e3\n',
    'elastix indices': 'index\n2\n3 -1\n8 603\n',
    "transformix's output": ['1.5 -3.0', '4.0 1205.0']
      .map((point, i) => `Point\t${i}\t; InputIndex = [ 0 0 ]\t; OutputPoint = [ ${point} ]\t; Deformation = [ 0 0 ]\n`)
      .join(''),
    'Slicer in RAS': fcsv('0', '-1.5,3,0', '-4,-1205,0'),
    'Slicer in LPS': fcsv('LPS', '1.5,-3,0', '4,1205,0'),
    "Slicer's JSON": markups('RAS', [-1.5, 3, 0], [-4, -1205, 0]),
    "Slicer's table": 'label,r,a,s\nF,-1.5,3,0\nG,-4,-1205,0\n',
  }),
)('reads %s, and what it writes from that', async (_, content) => {
  const table = await read(content);
  expect(table.points).toEqual([
    [1.5, -3],
    [4, 1205],
  ]);
  const points = [
    [-7, 0.25],
    [2, 3],
  ];
  for (const name of ['a.csv', 'a.TSV', 'a.txt', 'a.pts', 'a.fcsv', 'a.mrk.json']) {
    expect((await read(formatPointTable({ ...table, points }, name).text)).points, name).toEqual(points);
  }
});

test('a label that looks like a formula is guarded for spreadsheets, and not for Slicer', async () => {
  const table = await read('label,x,y\n-5 mm,1,2\n');
  const { text } = formatPointTable(table, 'a.fcsv');
  expect(formatPointTable(table, 'a.csv').text).toContain("'-5 mm");
  expect(text).toContain(',-5 mm,');
  expect(formatPointTable(await read(text), 'b.fcsv').text).toContain(',-5 mm,');
});

test.each([
  ['', /is empty/],
  ['x,y\n', /no points/],
  ['a,b\n1,2\n', /columns x and y/],
  ['x,y,X\n1,2,3\n', /two columns called x/],
  ['x,y\n1,2\n\n3,n/a\n', /line 4: y is "n\/a"/],
  ['x,y\n1,\n', /line 2: y is empty/],
  ['x,y\n1,5,2,5\n', /line 2 has 4 cells/],
  ['x\ty\n1,234\t7\n', /decimal or thousands/],
  ['x,y,note\n1,2,"open\n3,4,b\n', /line 2: a quotation mark/],
  ['point\n3\n1 2\n', /announces 3 points/],
  ['point\n1\n1 2 3\n', /line 3 has 3 coordinates/],
  ['{"markups": [', /not a complete/],
  [fcsv('2', '1,2,3'), /LPS or RAS/],
  ['PK\x03\x04', /workbook/],
])('refuses %j', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('points in a volume need z', async () => {
  await expect(read('x,y,Slice\n1,2,3', volume)).rejects.toThrow(/no column z/);
  expect((await read(markups('RAS', [1, 2, 3]), volume)).points).toEqual([[-1, -2, 3]]);
});

test('a code page is a stated guess unless it is named', async () => {
  const bytes = Buffer.from('x;y;name\n1;2;\x8a\xe9\n', 'latin1');
  expect(await read(bytes)).toMatchObject({ rows: [['1', '2', 'Šé']], warnings: [expect.stringContaining('"Šé"')] });
  expect(await read(bytes, plane, 'windows-1251')).toMatchObject({ rows: [['1', '2', 'Љй']], warnings: [] });
});

test('text never becomes a formula, and numbers stay numbers', () => {
  expect(formatCsv([['=A1', ' @a', '-1+A1', 'a;=b', '-2.5', -3, NaN]])).toBe(`'=A1,' @a,'-1+A1,"a;=b",-2.5,-3,\n`);
});

test('any text survives writing and reading', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a é,;"\n\t表') }).map((middle) => `<${middle}>`);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(text, text)), async (rows) => {
      writeFileSync(path, formatCsv([['a', 'b'], ...rows]));
      expect((await readTable(path, { required: ['a', 'b'] })).rows).toEqual(rows);
    }),
    { examples: [[[['a, "b"', 'c']]]] },
  );
});
