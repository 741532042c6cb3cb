// OME-XML: each Image is a series, and its TiffData elements say which page of which file holds each plane.
import { SaxesParser } from 'saxes';
import { type ImageFile, openDataFile } from '../../files/byte-source.js';
import { Unreadable } from '../../files/file-errors.js';
import { millimetresPer, unknownUnits } from '../../stored/geometry.js';
import { checkSize } from '../../files/limits.js';
import { readDirectories } from './directories.js';
import { type Page, pageOf } from './page.js';
import { type Position, type Stack, planeNumber } from './stack.js';

interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

/** Nothing if the text is not well-formed. Names lose their namespace. */
function parseXml(xml: string): Element | undefined {
  const open: Element[] = [{ name: '', attributes: {}, children: [], text: '' }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: name.replace(/^.*:/, ''), attributes, children: [], text: '' };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('text', (text) => void (open.at(-1)!.text += text));
  parser.on('closetag', () => void open.pop());
  try {
    parser.write(xml.trim()).close();
    return open[0].children[0];
  } catch {
    return undefined;
  }
}

function childrenOf(element: Element | undefined, name: string): Element[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

function spacingOf({ attributes }: Element, slices: number): Pick<Stack, 'spacing' | 'lengthUnit' | 'notes'> {
  const [x, y, z] = [...'XYZ'].map((axis) => {
    const unit = attributes[`PhysicalSize${axis}Unit`] ?? 'µm';
    return Number(attributes[`PhysicalSize${axis}`]) * (unit === 'in' ? 25.4 : (millimetresPer(unit) ?? NaN));
  });
  if (!(x > 0 && y > 0))
    return {
      notes: unknownUnits([attributes.PhysicalSizeXUnit, attributes.PhysicalSizeYUnit], 'It is measured in pixels.'),
    };
  const guessed = slices > 1 && !(z > 0);
  const notes = guessed ? ['does not say how far apart its slices are. They are taken to be one pixel apart.'] : [];
  return { spacing: [x, y, z > 0 ? z : x], lengthUnit: 'µm', notes };
}

/** Gives the pages of the file that a TiffData element refers to. Each other file of a set is read once. */
function pageSource(root: Element, pages: readonly Page[]): (reference?: Element) => Promise<readonly Page[]> {
  const { file } = pages[0].directory;
  const others = new Map<string, Page[]>();
  const references = childrenOf(root, 'Image')
    .flatMap((image) => childrenOf(childrenOf(image, 'Pixels')[0], 'TiffData'))
    .map((data) => childrenOf(data, 'UUID')[0]?.attributes.FileName);
  const isOneFile = new Set(references).size === 1;
  return async (reference) => {
    const name = reference?.attributes.FileName;
    // A file that has been renamed still calls itself by its old name.
    if (!name || isOneFile || reference.text.trim() === root.attributes.UUID) return pages;
    if (!others.has(name)) others.set(name, (await readDirectories(await openMember(file, name))).map(pageOf));
    return others.get(name)!;
  };
}

function openMember(file: ImageFile, name: string): Promise<ImageFile> {
  return openDataFile(file, name, `is one file of an OME-TIFF set, and ${name} is missing. Keep the set together.`);
}

/** Nothing if the description is not OME-XML that lists an image. */
export async function omeStacks(description: string, pages: readonly Page[]): Promise<Stack[] | undefined> {
  const root = parseXml(description);
  const images = childrenOf(root, 'Image').filter((image) => childrenOf(image, 'Pixels').length > 0);
  if (!root || images.length === 0) return undefined;
  const pagesOf = pageSource(root, pages);
  const stacks: Stack[] = [];
  let nextPage = 0;
  for (const image of images) {
    const [pixels] = childrenOf(image, 'Pixels');
    const size = (axis: string): number => Number(pixels.attributes[`Size${axis}`] ?? 1);
    const listed = childrenOf(pixels, 'TiffData');
    if (listed.length === 0 && childrenOf(pixels, 'MetadataOnly').length > 0 && images.length > 1) continue;
    const runs = [];
    for (const data of listed) {
      const { attributes } = data;
      const held = await pagesOf(childrenOf(data, 'UUID')[0]);
      const start = Number(attributes.IFD ?? 0);
      const count = Number(attributes.PlaneCount ?? attributes.NumPlanes ?? (attributes.IFD ? 1 : held.length));
      const [C, Z, T] = [...'CZT'].map((axis) => Number(attributes[`First${axis}`] ?? 0));
      runs.push({ from: { C, Z, T }, pages: held.slice(start, start + count) });
    }
    if (listed.length === 0) runs.push({ from: { C: 0, Z: 0, T: 0 }, pages: pages.slice(nextPage) });
    const first = runs.find((run) => run.pages.length > 0)?.pages[0];
    if (!first) throw new Unreadable('lacks the pages of an image that its OME description lists.');

    const counts = { C: Math.ceil(size('C') / first.samples), Z: size('Z'), T: size('T') };
    checkSize([1, 1, counts.Z], counts.C, counts.T);
    const given = pixels.attributes.DimensionOrder?.slice(2) ?? '';
    const order = [...given].sort().join('') === 'CTZ' ? given : 'CZT';
    const planes = new Map<number, Page>();
    for (const run of runs)
      run.pages.forEach((page, step) => planes.set(planeNumber(order, counts, run.from) + step, page));
    nextPage += counts.C * counts.Z * counts.T;
    const pageAt = (position: Position): Page => {
      const page = planes.get(planeNumber(order, counts, position));
      if (page) return page;
      const { C, Z, T } = position;
      throw new Unreadable(`lacks channel ${C} of slice ${Z} in frame ${T}, as when an acquisition is stopped early.`);
    };
    stacks.push({
      name: image.attributes.Name,
      first,
      counts,
      pageAt,
      holdsMeasurements: true,
      ...spacingOf(pixels, counts.Z),
    });
  }
  return stacks.length > 0 ? stacks : undefined;
}
