import type { FieldMapChoice } from '../../src-shared/protocol/calls.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import { fieldInHertz } from '../../src-solver/methods/distortion/field-map.js';
import { InputError } from '../../src-solver/support/errors.js';
import { writeImage } from '../io/write-image.js';

/** From the shift, so that the run need not have known the readout time. Returns warnings. */
export function writeFieldMap(
  out: string,
  registration: Registration,
  { unit, readout, referenceSign }: FieldMapChoice,
): Promise<string[]> {
  const [shift, found] = [registration.shift?.(), registration.report.distortion];
  if (!shift || !found)
    throw new InputError('A field map needs the shift that a distortion run finds. Register again.');
  if (!(readout > 0)) throw new InputError('A field map needs a readout time above zero.');
  const { grid, data } = fieldInHertz(shift, { ...found.encoding, referenceSign }, readout);
  return writeImage(out, { grid, data: unit === 'Hz' ? data : data.map((hertz) => 2 * Math.PI * hertz) });
}
