// Finds the series in a study.
import { subtract } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import { isEvenlySpaced, norm } from '../stored/geometry.js';
import { SeriesChoiceError } from '../series-choice.js';
import { readDicomHeader } from './dataset.js';
import { type Member, inMember } from './members.js';
import { looksLikeDicom } from './signature.js';
import { type Slice, divide, sliceSize, slicesOf } from './slices.js';
import { depthOf, groupByPosition, normalOf } from './stack.js';

const FILES_AT_ONCE = 16;
const ROUNDING = 2e-3;
/** In radians: how far the mosaics of one series can turn where the scanner follows the head. */
const HEAD_MOTION = 0.2;

export interface DicomSeries {
  slices: Slice[];
  /** Such as "acquisition 2", where one series holds several volumes. */
  part?: string;
}

/** A damaged file is refused, not passed over: it could be the first or last slice, whose loss no gap would show. */
async function slicesIfDicom(member: Member): Promise<Slice[]> {
  const content = await member.open();
  const { head, length } = content;
  if (looksLikeDicom(head)) return slicesOf(member, await readDicomHeader(content), length);
  const isStump =
    /\d(\.gz)?$/.test(member.name) &&
    head.length < 132 &&
    head.every((byte) => byte === 0 || 'DICM'.includes(String.fromCharCode(byte)));
  if (!isStump && !/\.(dcm|ima)(\.gz)?$/i.test(member.name)) return [];
  throw new Unreadable(length === 0 ? 'is empty.' : 'is truncated or is not DICOM.');
}

export async function readAllSlices(members: readonly Member[]): Promise<Slice[]> {
  const slices: Slice[][] = [];
  for (let first = 0; first < members.length; first += FILES_AT_ONCE) {
    const batch = members.slice(first, first + FILES_AT_ONCE);
    slices.push(...(await Promise.all(batch.map((member) => inMember(member, () => slicesIfDicom(member))))));
  }
  return slices.flat();
}

/** What the slices of one volume have in common, apart from what may be rounded. */
function kindOf(slice: Slice): string {
  const { series, variant, format, isSegmentation, hasViews, uid } = slice.instance;
  const file = isSegmentation || hasViews ? uid : '';
  return [series.uid, series.number, variant, sliceSize(slice), format.photometric, file].join();
}

function lieAlike(a: Slice, b: Slice): boolean {
  const [first, second] = [a.spacing ?? [1, 1], b.spacing ?? [1, 1]];
  return (
    a.instance.hasViews ||
    (a.axes.every((axis, index) => norm(subtract(axis, b.axes[index])) < (a.tile ? HEAD_MOTION : ROUNDING)) &&
      norm(subtract(first, second)) < ROUNDING * norm(first))
  );
}

/** Whether one part starts before another ends. */
function overlap(parts: readonly Slice[][]): boolean {
  const normal = normalOf(parts[0][0]);
  const depths = parts.map((part) => part.map((slice) => depthOf(slice, normal)).sort((a, b) => a - b));
  return depths.sort((a, b) => a[0] - b[0]).some((next, index) => index > 0 && next[0] <= depths[index - 1].at(-1)!);
}

/**
 * Slices that form no regular volume may be several: the stacks of an enhanced file, or passes of a CT over the same
 * stretch. Resampling them as one would mix them.
 */
function separateVolumes(slices: Slice[]): DicomSeries[] {
  const [{ instance }] = slices;
  if (instance.isSegmentation || instance.hasViews) return [{ slices }];
  const positions = groupByPosition(slices);
  const normal = normalOf(slices[0]);
  const isRegular =
    positions.every(({ length }) => length === positions[0].length) &&
    isEvenlySpaced(positions.map(([first]) => depthOf(first, normal)));
  if (isRegular) return [{ slices }];
  const stacks = divide(slices, ({ stack }) => `stack ${stack}`);
  const passes = divide(slices, (slice) => `acquisition ${slice.instance.acquisition}`);
  const arePasses = instance.series.modality === 'CT' && overlap([...passes.values()]);
  const parts = stacks.size > 1 ? stacks : arePasses ? passes : undefined;
  return parts ? Array.from(parts, ([part, own]) => ({ slices: own, part })) : [{ slices }];
}

/** Each series is split further wherever size, orientation or spacing changes, as between a scout and its scan. */
export function groupSeries(slices: readonly Slice[]): DicomSeries[] {
  const copies = divide(slices, ({ instance, position, acquired }) =>
    [instance.series.uid, instance.uid, position, acquired].join(),
  );
  const unique = Array.from(copies.values(), ([first]) => first);
  const series = [...divide(unique, kindOf).values()].flatMap((kind) => {
    const groups: Slice[][] = [];
    for (const slice of kind)
      if (!groups.findLast(([first]) => lieAlike(first, slice))?.push(slice)) groups.push([slice]);
    return groups.flatMap(separateVolumes);
  });
  const numberOf = ({ slices: [first] }: DicomSeries): number => Number(first.instance.series.number) || 0;
  return series.sort((a, b) => numberOf(a) - numberOf(b) || b.slices.length - a.slices.length);
}

function labelOf({ slices, part }: DicomSeries): string {
  const { series, variant } = slices[0].instance;
  const images = slices.length === 1 ? '1 image' : `${slices.length} images`;
  const parts = [series.modality, series.number && `series ${series.number}`, series.description, variant, part];
  return [...parts.filter(Boolean), sliceSize(slices[0]).join(' × '), images].join(', ');
}

/** The ids are the series numbers where those are unique, so that "2" never means anything but "series 2". */
function idsOf(groups: DicomSeries[]): string[] {
  const numbers = groups.map(({ slices: [first] }) => String(Number(first.instance.series.number) || 0));
  return numbers.map((number, index) => {
    const earlier = numbers.slice(0, index).filter((other) => other === number).length;
    return earlier === 0 && numbers.lastIndexOf(number) === index ? number : `${number}.${earlier + 1}`;
  });
}

export function chooseSeries(groups: DicomSeries[], choice: string | undefined, name: string): DicomSeries {
  if (groups.length === 1 && choice === undefined) return groups[0];
  const ids = idsOf(groups);
  const chosen = groups.filter(
    ({ slices: [{ instance }] }, index) =>
      choice !== undefined && [ids[index], instance.series.uid, instance.series.description].includes(choice),
  );
  if (chosen.length === 1) return chosen[0];
  const problem =
    choice === undefined ? `${name} holds ${groups.length} DICOM series.` : `${name} has no single series "${choice}".`;
  throw new SeriesChoiceError(
    problem,
    groups.map((group, index) => ({ id: ids[index], label: labelOf(group) })),
  );
}
