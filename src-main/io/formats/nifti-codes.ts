import type { SampleType } from '../stored/samples.js';

export const NIFTI1_BYTES = 348;
export const NIFTI2_BYTES = 540;

export const TYPE_CODES: Record<SampleType, number> = {
  uint8: 2,
  int16: 4,
  int32: 8,
  float32: 16,
  float64: 64,
  int8: 256,
  uint16: 512,
  uint32: 768,
  int64: 1024,
  uint64: 1280,
};

/** As they stand in xyzt_units. */
export const TIME_CODES = { s: 8, ms: 16, µs: 24 } as const;

export const COLOUR_CODES = { rgb: 128, rgba: 2304 } as const;

/** ITK takes the components of this intent as RAS. */
export const DISPLACEMENT_INTENT = 1006;
/** ITK takes the components of this intent as they are, so LPS. */
export const VECTOR_INTENT = 1007;
