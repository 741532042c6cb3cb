// The model conserves signal along each line, so what is not signal is taken out first: a baseline, and hot pixels.
import { nameOf } from '../../contract/check-pair.js';
import type { ImagePair, Warning } from '../../contract/registration.js';
import { backgroundValue } from '../../image/background.js';
import type { Image } from '../../image/image.js';
import { quantile } from '../../image/quantiles.js';
import { measureMass } from '../../mass/mass.js';

/** As a share of bright tissue. A smaller baseline does no harm. */
const LEAST_BASELINE = 0.02;

export function withOffset(image: Image, offset: number): Image {
  return offset === 0 ? image : { ...image, data: image.data.map((value) => value + offset) };
}

export interface Signal {
  image: Image;
  /** The constant that was added to every voxel, or 0. */
  baseline: number;
  hotPixels: number;
}

export function signalOf(scan: Image): Signal {
  const { image: mass, zero, hotPixels, sum, typical } = measureMass(scan, 'bright');
  // The air of a magnitude image is above 0 too, but its noise reaches down to 0.
  const [air, darkest] = [backgroundValue(scan), quantile(scan.data, 0.005)];
  const isBaseline = sum > 0 && Math.abs(zero) > LEAST_BASELINE * typical && air - darkest < Math.abs(air) / 2;
  const baseline = isBaseline ? air : 0;
  const levelled = hotPixels ? scan.data.map((value, at) => Math.min(value, mass.data[at] + zero)) : scan.data;
  return { image: withOffset({ ...scan, data: levelled }, -baseline), baseline, hotPixels };
}

export function baselineNote(name: string, baseline: number): string {
  return `The air in ${name} is at ${Number(baseline.toPrecision(5))}, not 0. Only what lies above that is taken for signal.`;
}

/** The pair as the model takes it, and the reference's baseline, which the corrected images get back. */
export function signalsOf(pair: ImagePair): { pair: ImagePair; baseline: number; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const [template, reference] = (['template', 'reference'] as const).map((role) => {
    const signal = signalOf(pair[role]);
    const { baseline, hotPixels } = signal;
    if (baseline) warnings.push({ code: 'input', message: baselineNote(pair[role].name ?? `the ${role}`, baseline) });
    const spikes = hotPixels === 1 ? 'a hot pixel, which was' : `${hotPixels} hot pixels, which were`;
    const message = `${nameOf(pair[role], role)} has ${spikes} given the value of the pixels around.`;
    if (hotPixels) warnings.push({ code: 'input', message });
    return signal;
  });
  const signals = { ...pair, template: template.image, reference: reference.image };
  return { pair: signals, baseline: reference.baseline, warnings };
}
