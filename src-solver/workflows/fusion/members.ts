// What building an atlas and fusing labels share: images that are read one at a time, and a way to register them all.
import type { RegistrationOptions } from '../../contract/options.js';
import type { WarningCode } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { InputError } from '../../support/errors.js';
import { type Interpolation, resample } from '../../transform/resample.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';

export interface Member {
  image: Image;
  /** Non-zero where the image counts. */
  mask?: Image;
  labels?: Image;
}

/** A member's map. It is read anew at each call, so that no more than one is held. */
export interface Match {
  id: string;
  load(): Promise<Transform>;
  warningCodes: readonly WarningCode[];
}

export interface LeftOut {
  id: string;
  /** A sentence. */
  reason: string;
}

export interface Members {
  ids: readonly string[];
  /** Throws an `InputError` for one that cannot be used. */
  read(id: string): Promise<Member>;
  /** Registers these members to the reference, side by side. */
  register(
    ids: readonly string[],
    reference: Image,
    options: RegistrationOptions,
    onProgress: (fraction: number) => void,
  ): Promise<{ matches: Match[]; failed: LeftOut[] }>;
}

/** Sums are taken in this order, so that the order of a manifest changes no bit of a result. */
export function inFixedOrder(ids: readonly string[]): string[] {
  return ids.toSorted();
}

const MOST_REASONS_SHOWN = 5;

/** @param need A sentence that says what is lacking. */
export function tooFew(need: string, leftOut: readonly LeftOut[]): InputError {
  const reasons = leftOut.slice(0, MOST_REASONS_SHOWN).map(({ id, reason }) => `${id}: ${reason}`);
  return new InputError([need, ...reasons].join('\n'));
}

/** A member's image on the field's grid. It is NaN outside the image and outside its mask. */
export function pullMember({ image, mask }: Member, field: DisplacementField, interpolation: Interpolation): Image {
  const { grid } = field;
  const { data } = resample(image, grid, { field, interpolation, background: NaN });
  if (mask) {
    const inside = resample(mask, grid, { field, interpolation: 'nearest', background: 0 }).data;
    for (let at = 0; at < data.length; at++) if (inside[at] === 0) data[at] = NaN;
  }
  return { grid, data };
}

/** The members that have a reason. */
export function withReasons(matches: readonly Match[], reasons: readonly (string | undefined)[]): LeftOut[] {
  return matches.flatMap(({ id }, at) => (reasons[at] ? [{ id, reason: reasons[at] }] : []));
}
