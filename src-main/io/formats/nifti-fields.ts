// The fields of a NIfTI header that MongeReg does not use, but that the next program needs, as for slice timing.
import type { NIFTI1, NIFTI2 } from 'nifti-reader-js';
import type { NiftiFields } from '../stored/stored-image.js';

/** By their names in nifti1.h: each one's byte offset there, and its type or its length as text. */
const FIELDS = {
  dim_info: [39, 'uint8'],
  intent_p1: [56, 'float'],
  intent_p2: [60, 'float'],
  intent_p3: [64, 'float'],
  intent_code: [68, 'int16'],
  slice_start: [74, 'int16'],
  slice_end: [120, 'int16'],
  slice_code: [122, 'uint8'],
  xyzt_units: [123, 'uint8'],
  cal_max: [124, 'float'],
  cal_min: [128, 'float'],
  slice_duration: [132, 'float'],
  toffset: [136, 'float'],
  description: [148, 80],
  aux_file: [228, 24],
  qform_code: [252, 'int16'],
  sform_code: [254, 'int16'],
  intent_name: [328, 16],
} as const;

const TIME_BITS = 56;

export function fieldsIn(header: NIFTI1 | NIFTI2, isVector: boolean): NiftiFields {
  const names = (Object.keys(FIELDS) as (keyof typeof FIELDS)[]).filter(
    (name) => !(isVector && name.startsWith('intent')),
  );
  // Both of the forms that we write hold the one that we read, in millimetres.
  const space = header.sform_code || header.qform_code;
  return {
    ...Object.fromEntries(names.map((name) => [name, header[name]])),
    qform_code: space,
    sform_code: space,
    xyzt_units: header.xyzt_units & TIME_BITS,
  };
}

/** Those that still hold once the voxels lie on another grid. */
export function timingFields({ toffset, xyzt_units }: NiftiFields = {}): NiftiFields {
  return { toffset, xyzt_units };
}

/** Into a NIfTI-1 header, whose own entries stay where a field is 0. */
export function writeFields(header: Buffer, fields: NiftiFields = {}): void {
  for (const [name, [at, type]] of Object.entries(FIELDS)) {
    const value = fields[name];
    if (!value) continue;
    if (typeof type === 'number') header.write(String(value), at, type - 1, 'latin1');
    else if (type === 'float') header.writeFloatLE(Number(value), at);
    else if (type === 'uint8') header[at] |= Number(value);
    else if (Math.abs(Number(value)) < 2 ** 15) header.writeInt16LE(Number(value), at);
  }
}
