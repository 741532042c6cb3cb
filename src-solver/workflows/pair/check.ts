// Looks for the places where a finished map is in doubt.
import type { ImagePair, Monitor, Progress, Registration } from '../../contract/registration.js';
import { enlarge, reductionOf } from '../../large/enlarge.js';
import { methodOf } from '../../methods/catalogue.js';
import { InputError } from '../../support/errors.js';

/** Adds the doubt map and the verdict. Images that allow no check cost the verdict, but not the result. */
export async function checkRegistration(
  pair: ImagePair,
  registration: Registration,
  monitor: Monitor = {},
): Promise<Registration> {
  const reduction = reductionOf(registration);
  if (reduction) {
    const checked = await checkRegistration(reduction.pair(), reduction.registration, monitor);
    return enlarge({ ...reduction, registration: checked }, pair);
  }
  const { report } = registration;
  const [{ check }, { withVerdict }] = await Promise.all([
    methodOf(report.method).load(),
    import('../../doubt/verdict.js'),
  ]);
  const onProgress = ({ fraction }: Progress): void => monitor.onProgress?.({ stage: 'Checking the map', fraction });
  try {
    if (!check) throw new InputError('This method has no check.');
    return withVerdict(registration, await check(pair, registration, { checkpoint: monitor.checkpoint, onProgress }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = { code: 'not-checked', message: `The map could not be checked. ${error.message}` } as const;
    return { ...registration, report: { ...report, warnings: [...report.warnings, warning] } };
  }
}
