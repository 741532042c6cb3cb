import { Download, Tags } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { describeLabels } from '../../src-shared/cohort/atlas-wording.js';
import { counted } from '../../src-shared/cohort/wording.js';
import type { LabelVolume, LabelledImage } from '../../src-shared/protocol/atlas.js';
import type { SliceChoice } from '../../src-shared/protocol/cohort.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { labelTitle } from '../../src-solver/image/labels.js';
import { Button } from '../controls/button.js';
import { type Column, DataTable } from '../controls/data-table.js';
import { useEngine } from '../engine/use-engine.js';
import { FileInput } from '../files/file-input.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { MapFigure, SliceControls } from '../pictures/map-figure.js';
import { useCohort } from '../state/cohort-store.js';
import { attempt } from '../state/notice-store.js';
import { withoutFlags } from '../state/without-flags.js';
import { keyOf, labelImage, labelledSubjects, saveLabelled, useLabelling } from './label-image.js';

function Labelled({ id, name, report }: LabelledImage): ReactElement {
  const [choice, setChoice] = useState<SliceChoice>({});
  const labels = useEngine('renderLabelled', { id, kind: 'labels', ...choice });
  const confidence = useEngine('renderLabelled', { id, kind: 'confidence', ...choice });
  const columns: Column<LabelVolume>[] = [
    { title: 'Label', value: labelTitle },
    {
      title: `${report.unit === 'mL' ? 'Volume' : 'Area'} (${report.unit})`,
      value: ({ volume }) => volume,
      render: ({ volume }) => formatNumber(volume, 4),
      numeric: true,
    },
    {
      title: 'Confidence',
      value: (row) => row.confidence,
      render: (row) => row.confidence?.toFixed(2) ?? '–',
      numeric: true,
    },
  ];
  return (
    <>
      {report.warnings.length > 0 && (
        <p className="callout">{report.warnings.map(({ message }) => withoutFlags(message)).join('\n')}</p>
      )}
      <div className="cohort-row">
        <MapFigure caption={name} answer={labels} />
        <MapFigure caption="Confidence" answer={confidence} />
        <div className="cohort-volumes">
          <DataTable
            label="Volumes of the labels"
            columns={columns}
            rows={report.volumes}
            rowKey={({ label }) => label}
          />
        </div>
      </div>
      <SliceControls slice={labels.value?.slice} choice={choice} onChange={setChoice} />
    </>
  );
}

export function LabelTab(): ReactElement {
  const atlases = labelledSubjects({ subjects: useCohort((state) => state.subjects) });
  const { running, refusal, from, labelled: last } = useLabelling();
  const labelled = from === keyOf(atlases) ? last : undefined;
  const dropping = useFileDrop(labelImage);
  return (
    <>
      <div className="cohort-strip">
        <div className="zone cohort-zone grow" data-filled={!!labelled} {...dropping}>
          <span className="zone-icon">
            <Tags aria-hidden />
          </span>
          <div className="zone-text">
            <h3>{running ? running.stage : labelled ? describeLabels(labelled.report) : 'Drop a new image here'}</h3>
            {running ? (
              <progress aria-label="Progress of the labelling" value={running.fraction} />
            ) : (
              <p className="hint">
                {labelled
                  ? 'Drop another image to label it'
                  : `It gets its labels from ${counted(atlases.length, 'labelled subject')}`}
              </p>
            )}
          </div>
          {!running && <FileInput label="Image to label" take={labelImage} />}
        </div>
        {running ? (
          <Button onClick={running.cancel}>Stop labelling</Button>
        ) : (
          <Button icon={Download} disabled={!labelled} onClick={() => attempt(() => saveLabelled(labelled!))}>
            Save labels
          </Button>
        )}
      </div>
      {refusal && (
        <p className="callout callout-error" role="alert">
          {withoutFlags(refusal)}
        </p>
      )}
      {labelled && <Labelled key={labelled.id} {...labelled} />}
    </>
  );
}
