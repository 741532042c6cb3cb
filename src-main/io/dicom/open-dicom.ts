import { Unreadable, decoding } from '../files/file-errors.js';
import { checkSize } from '../files/limits.js';
import { type ItkReading, type StoredImage, shapeAsRead } from '../stored/stored-image.js';
import { type Dicom, readDicom, readDicomHeader } from './dataset.js';
import { contrastsOf, frameStepOf } from './frame-order.js';
import { repeatsIdentity } from './identity.js';
import { type Member, fileMember, inMember, listMembers } from './members.js';
import { cutTile } from './mosaic.js';
import { isColour } from './pixel-format.js';
import { frameValues } from './pixel-values.js';
import { openSegmentation } from './segmentation.js';
import type { DicomOptions } from './segments.js';
import { chooseSeries, groupSeries, readAllSlices } from './series.js';
import { type Slice, sliceSize, slicesOf } from './slices.js';
import { stackSlices } from './stack.js';
import { isStructureSet, openStructureSet } from './structure-set.js';

/** Says which file a refusal is about, where the image has several. */
type Attribution = typeof inMember;

/** A pass over the frames keeps the file that was read last, so that a file of many frames is read only once. */
interface LastRead {
  open?: { member: Member; dicom: Dicom; frame?: number; planes: Float32Array[] };
}

async function readVolume(slices: Slice[], attribute: Attribution, last: LastRead = {}): Promise<Float32Array[]> {
  let volumes: Float32Array[] = [];
  let open = last.open;
  for (const [index, { instance, frame, tile }] of slices.entries()) {
    const { member, format } = instance;
    const whole = await attribute(member, async () => {
      if (open?.member !== member) open = { member, dicom: await readDicom(await member.open()), planes: [] };
      last.open = { ...open, frame: undefined, planes: [] };
      const { dicom } = open;
      if (open.frame !== frame)
        open = { ...open, frame, planes: await decoding('pixel data', () => frameValues(dicom, format, frame)) };
      return open.planes;
    });
    const planes = tile ? whole.map((plane) => cutTile(plane, format.width, tile)) : whole;
    if (slices.length === 1) return planes;
    if (index === 0) volumes = planes.map((plane) => new Float32Array(plane.length * slices.length));
    planes.forEach((plane, channel) => volumes[channel].set(plane, index * plane.length));
  }
  return volumes;
}

/** Classic CT, MR and PET, with a slice in each file. */
const PLAIN_CLASS = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(2|4|128)$/;

/** For other kinds, ITK takes the spacing from other attributes or none, and frames in the order that they are stored. */
function itkReading(slices: readonly Slice[]): ItkReading {
  const isPlain = slices.every(
    ({ instance, tile, position, spacing }) =>
      PLAIN_CLASS.test(instance.sopClass ?? '') && instance.format.frames === 1 && !tile && position && spacing,
  );
  return isPlain ? { dimensions: 3 } : { obstacle: 'is a kind of DICOM that ITK may place otherwise' };
}

function openImages(slices: Slice[], attribute: Attribution, { slicesAreFrames }: DicomOptions): StoredImage {
  const [{ instance, spacing }] = slices;
  const { format, isHounsfield, notes } = instance;
  const { positions, ...geometry } = stackSlices(slices);
  const shape = shapeAsRead(
    [...sliceSize(slices[0]), positions.length],
    positions[0].length,
    slicesAreFrames === 'always',
  );
  const { size, framesAreSlices } = shape;
  let pass: LastRead | undefined;
  checkSize(size, isColour(format) ? 3 : 1);
  return {
    format: 'DICOM',
    type: format.type,
    ...shape,
    ...(framesAreSlices ? { placement: geometry.placement } : geometry),
    layout: isColour(format) ? 'rgb' : 'grey',
    frameStep: frameStepOf(positions[0]),
    framesDifferIn: contrastsOf(positions[0]),
    files: [...new Set(positions.flat().map((slice) => slice.instance.member.path))],
    itk: itkReading(slices),
    unit: isHounsfield ? 'HU' : undefined,
    notes: [
      ...(spacing ? [] : ['gives no pixel spacing, so lengths are in pixels.']),
      ...(framesAreSlices && geometry.sliceOrigins
        ? ['has uneven slices. As sections, they get their mean spacing.']
        : []),
      ...notes,
    ],
    readInOrder() {
      pass = {};
      return () => (pass = undefined);
    },
    readFrame: (frame) =>
      readVolume(framesAreSlices ? positions[frame] : positions.map((group) => group[frame]), attribute, pass),
  };
}

function guardingIdentity(stored: StoredImage, member: Member): StoredImage {
  const revealsPatient = async (name: string): Promise<boolean> =>
    repeatsIdentity((await readDicomHeader(await member.open())).data, name);
  return { ...stored, revealsPatient };
}

export async function openDicomFile(path: string, name: string, options: DicomOptions): Promise<StoredImage> {
  const member = fileMember(path);
  const content = await member.open();
  const dicom = await readDicomHeader(content);
  if (isStructureSet(dicom.data)) return guardingIdentity(openStructureSet(dicom.data, path, name, options), member);
  const slices = await slicesOf(member, dicom, content.length);
  if (slices.length === 0)
    throw new Unreadable('is a DICOM file with no image in it. For a DICOMDIR, choose its folder.');
  if (slices[0].instance.isSegmentation) return guardingIdentity(await openSegmentation(slices, name, options), member);
  const groups = groupSeries(slices);
  const chosen = groups.length === 1 ? groups[0] : chooseSeries(groups, options.series, name);
  return guardingIdentity(
    openImages(chosen.slices, (_, step) => step(), options),
    member,
  );
}

/** @param paths Folders, zip files or loose files. */
export async function openStudy(paths: readonly string[], name: string, options: DicomOptions): Promise<StoredImage> {
  const groups = groupSeries(await readAllSlices(await listMembers(paths)));
  if (groups.length === 0) {
    throw new Unreadable(
      'holds no DICOM images. For a structure set or any other format, choose the file itself, unpacked.',
    );
  }
  const { slices } = chooseSeries(groups, options.series, name);
  const { member, isSegmentation } = slices[0].instance;
  const stored = isSegmentation
    ? await inMember(member, () => openSegmentation(slices, name, { ...options, series: undefined }))
    : openImages(slices, inMember, options);
  return guardingIdentity(stored, member);
}
