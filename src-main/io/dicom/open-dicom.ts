import { type ImageFile, openFile } from '../byte-source.js';
import { Unreadable } from '../file-errors.js';
import { checkSize } from '../limits.js';
import type { StoredImage } from '../stored-image.js';
import { type Dicom, readDicom, readDicomHeader } from './dataset.js';
import { repeatsIdentity } from './identity.js';
import { isColour } from './pixel-format.js';
import { frameValues } from './pixel-values.js';
import { chooseSeries, groupSeries, inMember, listFiles, readAllSlices } from './series.js';
import { type Slice, readSlices } from './slices.js';
import { stackSlices } from './stack.js';

type Attribution = <Value>(path: string, step: () => Promise<Value>) => Promise<Value>;

async function readVolume(slices: Slice[], attribute: Attribution): Promise<Float32Array[]> {
  let volumes: Float32Array[] = [];
  let open: { path: string; dicom: Dicom } | undefined;
  for (const [index, { instance, frame }] of slices.entries()) {
    const planes = await attribute(instance.path, async () => {
      if (open?.path !== instance.path)
        open = { path: instance.path, dicom: await readDicom(await openFile(instance.path)) };
      return frameValues(open.dicom, instance.format, frame);
    });
    if (slices.length === 1) return planes;
    if (index === 0) volumes = planes.map((plane) => new Float32Array(plane.length * slices.length));
    planes.forEach((plane, channel) => volumes[channel].set(plane, index * plane.length));
  }
  return volumes;
}

function notesOn({ instance, spacing }: Slice): string[] {
  const notes: string[] = [];
  if (!spacing) notes.push('gives no pixel spacing, so lengths are in pixels.');
  if (instance.isMosaic)
    notes.push('is a Siemens mosaic, and is read as one picture of tiles. For the volume, convert it with dcm2niix.');
  return notes;
}

function openSeries(slices: Slice[], attribute: Attribution): StoredImage {
  const { format, isHounsfield } = slices[0].instance;
  const { placement, positions } = stackSlices(slices);
  const size = [format.width, format.height, positions.length];
  checkSize(size, isColour(format) ? 3 : 1);
  return {
    format: 'DICOM',
    type: format.type,
    size,
    placement,
    layout: isColour(format) ? 'rgb' : 'grey',
    frames: positions[0].length,
    files: [...new Set(positions.flat().map(({ instance }) => instance.path))],
    unit: isHounsfield ? 'HU' : undefined,
    notes: notesOn(slices[0]),
    revealsPatient: async (name) =>
      repeatsIdentity((await readDicomHeader(await openFile(slices[0].instance.path))).data, name),
    readFrame: (frame) =>
      readVolume(
        positions.map((group) => group[frame]),
        attribute,
      ),
  };
}

export async function openDicomFile(file: ImageFile, name: string, series?: string): Promise<StoredImage> {
  const groups = groupSeries(await readSlices(file));
  if (groups.length === 0)
    throw new Unreadable('is a DICOM file with no image in it. For a DICOMDIR, choose its folder.');
  return openSeries(groups.length === 1 ? groups[0] : chooseSeries(groups, series, name), (_, step) => step());
}

/** @param source A folder, or a list of files. */
export async function openDicomFiles(
  source: string | readonly string[],
  name: string,
  series?: string,
): Promise<StoredImage> {
  const groups = groupSeries(await readAllSlices(typeof source === 'string' ? await listFiles(source) : source));
  if (groups.length === 0)
    throw new Unreadable('holds no DICOM images. For any other format, choose a file, not a folder.');
  return openSeries(chooseSeries(groups, series, name), inMember);
}
