// What the overview and the report choose to show.
import { gridCentre } from '../../src-solver/image/grid.js';
import { mapFrom } from '../../src-shared/measure/size-change.js';
import { pointAt } from '../../src-shared/view/sampling/sampling.js';
import { PLANES } from '../../src-shared/view/slice.js';
import { comparedMaps } from '../../src-shared/view/scene/sources.js';
import type { RegisteredStudy } from '../../src-shared/view/study.js';
import { type ViewKind, type ViewSpec, spaceOf } from '../../src-shared/view/view.js';

export function resultKind(study: RegisteredStudy): ViewKind {
  return comparedMaps(study)?.[0].name ?? (study.registration.transported ? 'transported' : 'warped');
}

/** The changes worth a picture, by their places in the list: those that were kept, and then the undecided. */
export function foremostChanges({ registration }: RegisteredStudy): number[] {
  const changes = registration.report.changes ?? [];
  return ['kept', undefined].flatMap((wanted) =>
    changes.flatMap(({ decision }, at) => (decision === wanted ? [at] : [])),
  );
}

/**
 * One view in 2D. In a volume, three planes through the foremost change or else the reference's centre, or through its
 * match in the template.
 */
export function planeSpecs(study: RegisteredStudy, kind: ViewKind): ViewSpec[] {
  const centre =
    study.registration.report.changes?.[foremostChanges(study)[0]]?.peak ?? gridCentre(study.reference.grid);
  if (centre.length === 2) return [{ kind }];
  const through = spaceOf(kind) === 'template' ? pointAt(mapFrom(study, 'reference'), centre) : centre;
  return PLANES.map((plane) => ({ kind, plane, through }));
}
