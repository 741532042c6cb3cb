// ImageJ's description: lines of "name=value".
import { millimetresPer, unknownUnits } from '../../stored/geometry.js';
import { type Page, runLength } from './page.js';
import { type Stack, pageFinder, planeNumber, slicesOf } from './stack.js';

type Curve = (x: number, coefficients: number[]) => number;

const polynomial: Curve = (x, coefficients) => coefficients.reduceRight((sum, factor) => sum * x + factor, 0);

/** The functions of Analyze › Calibrate, by the number in the entry `cf`. */
const CURVES: Record<number, Curve> = {
  0: polynomial,
  1: polynomial,
  2: polynomial,
  3: polynomial,
  4: (x, [a, b]) => a * Math.exp(b * x),
  5: (x, [a, b]) => a * x ** b,
  6: (x, [a, b]) => a * Math.log(b * x),
  7: (x, [a, b, c, d]) => d + (a - d) / (1 + (x / c) ** b),
  9: (x, [a, b, c]) => a + b * Math.log(x - c),
  11: (x, [a, b, c]) => a * Math.exp(-b * x) + c,
  13: (x, [a, b, c]) => a * (1 - Math.exp(-b * x)) + c,
  // Uncalibrated optical density.
  21: (x) => Math.log10(255 / (x || 0.5)),
};
const SECONDS: Record<string, number> = { ms: 1e-3, msec: 1e-3, s: 1, sec: 1, min: 60, h: 3600, hr: 3600 };
const NO_CURVE = 20;

type Entries = ReadonlyMap<string, string>;

function entriesOf(description: string): Entries {
  const text = description.replaceAll(/\\u([\da-f]{4})/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  return new Map(Array.from(text.matchAll(/^(\w+)=(.*)$/gm), ([, name, value]) => [name, value.trim()]));
}

function valueCalibration(entries: Entries, { bits, samples, sampleFormat }: Page): Partial<Stack> {
  const code = Number(entries.get('cf') ?? NO_CURVE);
  if (code === NO_CURVE || bits > 16 || samples > 1 || sampleFormat !== 1) return {};
  const curve = CURVES[code];
  if (!curve)
    return { notes: [`has ImageJ's calibration function ${code}, which is not applied. Its stored values are used.`] };
  const coefficients = [0, 1, 2, 3, 4].map((index) => Number(entries.get(`c${index}`) ?? 0));
  const lowest = entries.get('zeroclip') === 'true' ? 0 : -Infinity;
  const calibrate = (value: number): number => Math.max(lowest, curve(value, coefficients));
  return { calibrate, unit: /^(HU|Hounsfield.*)$/i.test(entries.get('vunit') ?? '') ? 'HU' : undefined };
}

/** Inches are passed over, since ImageJ makes them of any picture's dpi. The origin is given in pixels. */
function spatialCalibration(entries: Entries, { directory: { fields } }: Page): Partial<Stack> {
  const unit = millimetresPer(entries.get('unit'));
  if (!unit) return {};
  const across = fields.XResolution?.[0] || 1;
  const steps = [
    1 / across,
    1 / (fields.YResolution?.[0] || across),
    Math.abs(Number(entries.get('spacing') ?? 1)) || 1,
  ];
  const spacing = [...'xyz'].map((axis, index) => steps[index] * (millimetresPer(entries.get(`${axis}unit`)) ?? unit));
  return {
    lengthUnit: unit === 1e-3 ? 'µm' : entries.get('unit'),
    spacing,
    origin: [...'xyz'].map((axis, index) => -Number(entries.get(`${axis}origin`) ?? 0) * spacing[index]),
  };
}

export function imageJStack(description: string, pages: readonly Page[]): Stack {
  const entries = entriesOf(description);
  const [first] = pages;
  const values = valueCalibration(entries, first);
  const units = ['unit', 'yunit', 'zunit'].map((name) => entries.get(name));
  const calibration = {
    ...spatialCalibration(entries, first),
    ...values,
    notes: [...(values.notes ?? []), ...unknownUnits(units, 'Check its spacing with "mongereg info".')],
    holdsMeasurements: true,
    frameSeconds: Number(entries.get('finterval')) * SECONDS[entries.get('tunit') ?? 'sec'],
  };
  const count = (name: string): number => Number(entries.get(name) ?? 1);
  // Bio-Formats counts the colours of an RGB page as channels.
  const planes = count('slices') * count('frames');
  const countsColours =
    first.samples > 1 &&
    count('channels') === first.samples &&
    pages.length === planes &&
    runLength(first) < planes * first.samples;
  const [C, T] = [countsColours ? 1 : count('channels'), count('frames')];
  const Z = Number(
    entries.get('slices') ?? (countsColours ? pages.length : Number(entries.get('images') ?? pages.length)) / (C * T),
  );
  if (pages.length > C * Z * T) {
    const note = `has ${pages.length} pages, but its ImageJ description counts ${C * Z * T}. Each page is taken for a slice.`;
    return { ...slicesOf(pages), ...calibration, notes: [...calibration.notes, note] };
  }
  const given = entries.get('order')?.toUpperCase().replace(/^XY/, '') ?? '';
  const order = [...given].sort().join('') === 'CTZ' ? given : 'CZT';
  const [counts, find] = [{ C, Z, T }, pageFinder(pages, C * Z * T)];
  return { first, counts, pageAt: (position) => find(planeNumber(order, counts, position)), ...calibration };
}
