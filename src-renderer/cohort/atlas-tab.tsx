import { type ReactElement, useState } from 'react';
import { describeAtlas } from '../../src-shared/cohort/atlas-wording.js';
import type { AtlasReport } from '../../src-shared/protocol/atlas.js';
import type { SliceChoice } from '../../src-shared/protocol/cohort.js';
import { useEngine } from '../engine/use-engine.js';
import { MapFigure, SliceControls } from '../pictures/map-figure.js';
import { useCohort } from '../state/cohort-store.js';
import { withoutFlags } from '../state/without-flags.js';

export function AtlasTab({ report }: { report: AtlasReport }): ReactElement {
  const folder = useCohort((state) => state.folder!);
  const [choice, setChoice] = useState<SliceChoice>({});
  const image = useEngine('renderGroupMap', { folder, kind: 'atlas', ...choice });
  const labels = useEngine(
    'renderGroupMap',
    report.hasLabels ? { folder, kind: 'atlas-labels', ...choice } : undefined,
  );
  return (
    <>
      {report.warnings.length > 0 && (
        <p className="callout">{report.warnings.map(({ message }) => withoutFlags(message)).join('\n')}</p>
      )}
      <div className="cohort-row">
        <MapFigure caption="Atlas" answer={image} />
        {report.hasLabels && <MapFigure caption="The label that most subjects have" answer={labels} />}
      </div>
      <SliceControls slice={image.value?.slice} choice={choice} onChange={setChoice} />
      <p className="cohort-strip hint">{describeAtlas(report)}</p>
    </>
  );
}
