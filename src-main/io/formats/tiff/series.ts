// Divides a TIFF's pages into images, and finds the lower resolutions of each.
import type { Vector } from '../../../../src-solver/image/matrix.js';
import { Unreadable } from '../../files/file-errors.js';
import { imageJStack } from './imagej.js';
import { type Page, formOf, pageOf } from './page.js';
import { shapedStacks } from './shaped.js';
import { type Stack, slicesOf } from './stack.js';

/** Bits of NewSubfileType. */
const REDUCED = 1;
const TRANSPARENCY_MASK = 4;

/** An image at full resolution, and then at each lower one. */
export type TiffSeries = Stack[];

function hasBit({ directory }: Page, bit: number): boolean {
  return directory.index > 0 && ((directory.fields.NewSubfileType?.[0] ?? 0) & bit) !== 0;
}

function groupByForm(pages: readonly Page[]): Page[][] {
  const groups = new Map<string, Page[]>();
  for (const page of pages) (groups.get(formOf(page)) ?? groups.set(formOf(page), []).get(formOf(page))!).push(page);
  return [...groups.values()];
}

/** How many pixels of `full` one of `reduced` spans, if it shows the same field. Its size may be rounded either way. */
function reduction(full: Page, reduced: Page): Vector | undefined {
  const [across, down] = [full.width / reduced.width, full.height / reduced.height];
  if (!(across > 1 && down > 1) || full.samples !== reduced.samples || full.bits !== reduced.bits) return undefined;
  const fits = (factor: number): boolean =>
    Math.abs(full.width / factor - reduced.width) < 1 && Math.abs(full.height / factor - reduced.height) < 1;
  const whole = [2 ** Math.round(Math.log2(across)), Math.round(across)].find(fits);
  return whole ? [whole, whole] : fits(across) || fits(down) ? [across, down] : undefined;
}

/** A level lies over the full image, so that a map found at one resolution holds at the others. */
function asLevel(full: Stack, level: Pick<Stack, 'first' | 'pageAt'>, [across, down]: Vector): Stack {
  const [spacing, origin, factors] = [full.spacing ?? [1, 1, 1], full.origin ?? [0, 0, 0], [across, down, 1]];
  return {
    ...full,
    first: level.first,
    pageAt: level.pageAt,
    spacing: spacing.map((step, axis) => step * factors[axis]),
    origin: origin.map((start, axis) => start + (spacing[axis] * (factors[axis] - 1)) / 2),
  };
}

function levelsInChildren(full: Stack): Stack[] {
  return full.first.directory.children.flatMap((child, place) => {
    const first = pageOf(child);
    const factors = reduction(full.first, first);
    const pageAt: Stack['pageAt'] = (position) => {
      const directory = full.pageAt(position).directory.children[place];
      if (directory) return pageOf(directory);
      throw new Unreadable('has this resolution for only some of its pages. Choose another.');
    };
    return factors ? [asLevel(full, { first, pageAt }, factors)] : [];
  });
}

function planeCount({ counts }: Stack): number {
  return counts.C * counts.Z * counts.T;
}

/** Pages that repeat an image's own at a lower resolution, in the same order. */
function levelInPages(full: Stack, pages: readonly Page[], main: readonly Page[]): Stack | undefined {
  const factors = pages.length === planeCount(full) ? reduction(full.first, pages[0]) : undefined;
  const pageAt: Stack['pageAt'] = (position) =>
    pages[main.indexOf(full.pageAt(position)) - main.indexOf(full.first)] ?? pages[0];
  return factors && (pages.length === 1 || main.length === pages.length)
    ? asLevel(full, { first: pages[0], pageAt }, factors)
    : undefined;
}

/** Aperio's slides give the micrometres to a pixel. */
function slideSpacing(description: string = ''): Partial<Stack> {
  const step = Number(/^Aperio.*\|\s*MPP\s*=\s*([\d.]+)/s.exec(description)?.[1]) / 1000;
  return step > 0 ? { spacing: [step, step, step], lengthUnit: 'µm' } : {};
}

async function describedStacks(all: readonly Page[], main: readonly Page[]): Promise<Stack[] | undefined> {
  const { descriptions } = all[0].directory;
  const ome = descriptions.find((text) => /<(\w+:)?OME\b/.test(text));
  const listed = ome && (await (await import('./ome.js')).omeStacks(ome, all));
  if (listed) return listed;
  const imageJ = descriptions.find((text) => /^(ImageJ|SCIFIO)=/.test(text));
  const groups = groupByForm(main);
  if (imageJ && !ome) return [imageJStack(imageJ, groups[0]), ...groups.slice(1).map(slicesOf)];
  const shaped = shapedStacks(main);
  // Slices that were appended one at a time each have a shape of their own.
  return shaped?.some((stack) => planeCount(stack) > 1) ? shaped : undefined;
}

function plainStacks(main: readonly Page[]): Stack[] {
  const { descriptions, maker } = main[0].directory;
  const unread = descriptions.some((text) => /<(\w+:)?OME\b/.test(text)) ? 'OME' : maker;
  const notes = unread
    ? [
        `has ${unread} metadata that cannot be used. Each page is taken for a slice, without a scale. Save it as OME-TIFF with Bio-Formats.`,
      ]
    : [];
  return groupByForm(main).map((pages) => ({
    ...slicesOf(pages),
    notes,
    ...slideSpacing(pages[0].directory.descriptions[0]),
  }));
}

export async function seriesIn(all: readonly Page[]): Promise<TiffSeries[]> {
  const pictures = all.filter((page) => !hasBit(page, TRANSPARENCY_MASK));
  const main = pictures.filter((page) => !hasBit(page, REDUCED));
  const described = await describedStacks(all, main);
  const series: TiffSeries[] = [];
  for (const stack of described ?? plainStacks(main)) {
    // A slide does not flag its levels, but it is tiled and they follow it.
    const [full] = series.at(-1) ?? [];
    const mayBeLevel = full?.first.isTiled && !described && planeCount(stack) === planeCount(full);
    const factors = mayBeLevel ? reduction(full.first, stack.first) : undefined;
    if (factors) series.at(-1)!.push(asLevel(full, stack, factors));
    else series.push([stack, ...levelsInChildren(stack)]);
  }
  if (series.length === 1) {
    const reduced = groupByForm(pictures.filter((page) => hasBit(page, REDUCED)));
    series[0].push(...reduced.flatMap((pages) => levelInPages(series[0][0], pages, main) ?? []));
  }
  return series.map((levels) => levels.sort((a, b) => b.first.width - a.first.width));
}
