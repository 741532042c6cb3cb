// How the two scans were encoded: from the options, from what the scanner recorded, or from the images themselves.
import { nameOf } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { type Grid, sameGrid } from '../../image/grid.js';
import type { Acquisition, Image } from '../../image/image.js';
import type { Vector } from '../../image/matrix.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair, Warning } from '../../contract/registration.js';
import type { Encoding } from '../../contract/method-reports.js';
import { AXES } from './findings.js';
import { SHORTEST_ENCODING, type Trial } from './survey.js';

/** One axis is clearly better than another if it leaves less than this share of the other's energy. */
const CLEARLY_BETTER = 0.7;
/** In voxels. Scans that are shifted further against each other might differ by a uniform field. */
const UNIFORM_SHIFT = 0.75;
/** Readout times within this share of each other are the same but for rounding. */
export const SAME_READOUT = 0.01;

type Scanned = Pick<ImagePair, 'template' | 'reference'>;

function namesOf({ template, reference }: Scanned): string {
  return `${nameOf(template, 'template')} and ${reference.name ?? 'the reference'}`;
}

/** In BIDS's notation, such as j-. */
export function directionText({ phaseAxis = 0, phaseSign = 1 }: Acquisition): string {
  return `${AXES[phaseAxis]}${phaseSign < 0 ? '-' : ''}`;
}

/** How two grids differ, as the end of a sentence. Nothing if they are the same. */
export function gridDifference(a: Grid, b: Grid): string | undefined {
  if (sameGrid(a, b)) return undefined;
  const texts = (of: (grid: Grid) => Vector, between: string): string[] =>
    [a, b].map((grid) =>
      of(grid)
        .map((value) => Number(value.toFixed(3)) + 0)
        .join(between),
    );
  const sizes = texts(({ size }) => size, ' × ');
  if (sizes[0] !== sizes[1]) return `their sizes are ${sizes.join(' and ')}`;
  const spacings = texts(({ spacing }) => spacing, ' × ');
  if (spacings[0] !== spacings[1]) return `their spacings are ${spacings.join(' and ')} mm`;
  if (!sameGrid(a, { ...b, origin: a.origin })) return 'their orientations differ';
  return `their origins are (${texts(({ origin }) => origin, ', ').join(') and (')}) mm`;
}

export function acquisitionOf({ acquisition = {} }: Image): Acquisition {
  if (acquisition.fault) throw new InputError(acquisition.fault);
  return acquisition;
}

/** Refuses, before any solve, what the headers and sidecars show to be no pair of opposite encodings. */
export function checkScans(pair: Scanned): void {
  const difference = gridDifference(pair.template.grid, pair.reference.grid);
  if (difference) {
    throw new InputError(
      `${namesOf(pair)} lie on different grids: ${difference}. Distortion needs both scans on one grid, as acquired.`,
    );
  }
  const [a, b] = [pair.template, pair.reference].map(acquisitionOf);
  if (a.phaseAxis === undefined || b.phaseAxis === undefined) return;
  const needed = 'Distortion needs two scans with opposite phase encoding along one axis.';
  if (a.phaseAxis !== b.phaseAxis) {
    throw new InputError(
      `${namesOf(pair)} are encoded along different axes, ${directionText(a)} and ${directionText(b)}, by their sidecars. ${needed}`,
    );
  }
  if (a.phaseSign && a.phaseSign === b.phaseSign) {
    throw new InputError(
      `${namesOf(pair)} have the same phase encoding, ${directionText(a)}, by their sidecars. ${needed}`,
    );
  }
}

function recordedAxis({ template, reference }: Scanned): number | undefined {
  return reference.acquisition?.phaseAxis ?? template.acquisition?.phaseAxis;
}

/** By the option, or else by a sidecar. */
export function namedAxis(pair: Scanned, { axis = 'auto' }: RegistrationOptions): number | undefined {
  return axis === 'auto' ? recordedAxis(pair) : AXES.indexOf(axis);
}

function chooseAxis(pair: Scanned, options: RegistrationOptions, trials: Trial[]): Pick<Encoding, 'axis' | 'axisFrom'> {
  const axis = namedAxis(pair, options);
  if (axis === undefined) return { axis: trials[0].axis, axisFrom: 'images' };
  const axisFrom = AXES[axis] === options.axis ? 'option' : 'sidecar';
  if (trials.some((trial) => trial.axis === axis)) return { axis, axisFrom };
  const length = pair.reference.grid.size[axis];
  const cause = length
    ? `have only ${length} voxels along it, and ${SHORTEST_ENCODING} are needed`
    : 'are 2D, with the axes i and j';
  const source = axisFrom === 'option' ? '--axis' : 'a sidecar';
  throw new InputError(
    `The phase-encoding axis cannot be ${AXES[axis]}, as ${source} says: ${namesOf(pair)} ${cause}.`,
  );
}

function axisWarnings(pair: Scanned, { axis, axisFrom }: Encoding, trials: Trial[]): string[] {
  const [best, second] = trials;
  const isClear = (better: Trial, worse: Trial): boolean => better.energy < CLEARLY_BETTER * worse.energy;
  if (axisFrom === 'images') {
    const found = `No sidecar gives the phase-encoding axis. It was found from the images to be ${AXES[axis]}`;
    return [
      !second || isClear(best, second)
        ? `${found}.`
        : `${found}, but ${AXES[second.axis]} fits nearly as well. Give --axis.`,
    ];
  }
  const recorded = recordedAxis(pair) ?? axis;
  const used = trials.find((trial) => trial.axis === axis)!;
  return [
    ...(recorded === axis ? [] : [`--axis ${AXES[axis]} overrides the sidecar, which says ${AXES[recorded]}.`]),
    ...(best.isDistorted && isClear(best, used)
      ? [
          `The images are distorted along ${AXES[best.axis]} rather than ${AXES[axis]}. Were they reoriented? Try --axis ${AXES[best.axis]}.`,
        ]
      : []),
  ];
}

/** Scans that the sidecars call opposite, or that may differ by a uniform field, get a warning in place of a refusal. */
function alikeWarnings(pair: Scanned, trials: Trial[]): Warning[] {
  const [{ isDistorted, mean }] = trials;
  if (isDistorted) return [];
  const finding = `${namesOf(pair)} seem to have the same phase encoding: they are not distorted against each other.`;
  const declared = pair.template.acquisition?.phaseSign && pair.reference.acquisition?.phaseSign;
  if (!declared && Math.abs(mean) < UNIFORM_SHIFT)
    throw new InputError(`${finding} Distortion needs two scans with opposite encoding.`);
  return [{ code: 'same-encoding', message: `${finding} Unless the field is uniform, the result corrects nothing.` }];
}

/** What the scans' sidecars say, whatever the options do. */
function recordedIn(pair: Scanned, axis: number): NonNullable<Encoding['recorded']> {
  const [ofTemplate, ofReference] = [pair.template, pair.reference].map(({ acquisition }) =>
    acquisition?.phaseAxis === axis ? acquisition.phaseSign : undefined,
  );
  const times = readoutTimes(pair);
  return {
    referenceSign: ofReference ?? (ofTemplate && (ofTemplate > 0 ? -1 : 1)),
    readout: times.length > 0 ? (times[0] + times.at(-1)!) / 2 : undefined,
  };
}

function readoutTimes({ template, reference }: Scanned): number[] {
  return [template, reference].flatMap(({ acquisition }) => acquisition?.readoutSeconds ?? []);
}

function readoutNotes(pair: Scanned, { readout = NaN, recorded }: Encoding): string[] {
  if (!recorded?.readout) return [];
  const times = readoutTimes(pair);
  const excess = Math.abs(times[0] - times.at(-1)!) / recorded.readout;
  const unequal =
    `${namesOf(pair)} have different readout times, ${times.join(' and ')} s. The map between them holds, but the ` +
    `corrected images keep ${Math.round(50 * excess)}% of the distortion.`;
  const overridden =
    `The readout time given, ${readout} s, overrides the sidecar's ${recorded.readout} s. ` +
    'That scales the field map, and changes no corrected image.';
  return [
    ...(excess > SAME_READOUT ? [unequal] : []),
    ...(Math.abs(readout / recorded.readout - 1) > SAME_READOUT ? [overridden] : []),
  ];
}

function signWarnings({ axis, readout, referenceSign, recorded }: Encoding): Warning[] {
  if (recorded?.referenceSign && recorded.referenceSign !== referenceSign) {
    const [given, other] = referenceSign === 1 ? ['reference', 'template'] : ['template', 'reference'];
    const message =
      `The ${given} was given as the scan encoded along ${AXES[axis]}, but by the sidecars that is the ${other}. ` +
      'If they are right, the field map has the wrong sign. The corrected images are right either way.';
    return [{ code: 'phase-encoding', message, remedy: { positive: 'auto' } }];
  }
  if (!readout || referenceSign) return [];
  const message =
    `No sidecar says which scan is ${AXES[axis]} and which ${AXES[axis]}-. The field map takes the reference for ${AXES[axis]}; ` +
    'if it is the template, its sign is wrong (--positive template). The corrected images are right either way.';
  return [{ code: 'phase-encoding', message, remedy: { positive: 'template' } }];
}

export function settleEncoding(
  pair: Scanned,
  options: RegistrationOptions,
  trials: Trial[],
): { encoding: Encoding; warnings: Warning[] } {
  const chosen = chooseAxis(pair, options, trials);
  const alike = alikeWarnings(pair, trials);
  const recorded = recordedIn(pair, chosen.axis);
  const signs = { auto: recorded.referenceSign, reference: 1, template: -1 } as const;
  const [referenceSign, readout] = [signs[options.positive ?? 'auto'], options.readout ?? recorded.readout];
  const encoding = {
    ...chosen,
    referenceSign,
    readout,
    ...((recorded.referenceSign ?? recorded.readout) && { recorded }),
  };
  const noted = [...axisWarnings(pair, encoding, trials), ...readoutNotes(pair, encoding)].map((message): Warning => ({
    code: 'phase-encoding',
    message,
  }));
  return { encoding, warnings: [...alike, ...noted, ...signWarnings(encoding)] };
}
