// The exports that need a choice or a second file.
import { type ReactElement, useState } from 'react';
import { type ExportFormat, MATRIX_FORMATS } from '../../src-shared/export-formats.js';
import type { Source } from '../../src-shared/protocol/files.js';
import type { Space } from '../../src-shared/view/study.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import { Select, choicesOf } from '../controls/select.js';
import { host } from '../host/host.js';
import { FileInput } from '../files/file-input.js';
import { SPACES, isVolume, useInputs } from '../state/inputs-store.js';
import { mainFileOf } from '../files/main-file.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { useRuns } from '../state/runs-store.js';
import { stemOf } from './file-names.js';
import { type ExportDialogProps, SaveDialog } from './save-dialog.js';
import { saveAs, saveFile } from './save-file.js';

const DIRECTIONS: Record<Space, string> = {
  template: 'From the template to the reference',
  reference: 'From the reference to the template',
};

const UNDISTORTIONS = {
  'undistort-reference': 'Undistort a series encoded as the reference',
  'undistort-template': 'Undistort a series encoded as the template',
};

const TRANSFORM_FORMATS = {
  'field.nii.gz': { format: 'itk', label: 'NIfTI field: ITK, ANTs, elastix, plastimatch' },
  'transform.h5': { format: 'h5', label: 'ITK transform (.h5): 3D Slicer, ANTs' },
  'transform.tfm': { format: 'tfm', label: 'ITK transform as text (.tfm): for rigid and affine' },
  'transformix.txt': { format: 'transformix', label: 'transformix parameter file, with its field' },
  'flirt.mat': { format: 'fsl', label: 'FSL: a FLIRT matrix' },
  'transform.lta': { format: 'lta', label: 'FreeSurfer: an LTA' },
  'transform.aff12.1D': { format: 'afni', label: 'AFNI: a matrix' },
  'niftyreg.txt': { format: 'niftyreg', label: 'NiftyReg: a matrix' },
  'field.nrrd': { format: 'nrrd', label: 'NRRD field' },
  'field.mha': { format: 'mha', label: 'MetaImage field' },
  'field.csv': { format: 'csv', label: 'CSV table, a row for each voxel' },
} satisfies Record<string, { format: ExportFormat; label: string }>;

type TransformEnding = keyof typeof TRANSFORM_FORMATS;

const TRANSFORM_CHOICES = (Object.keys(TRANSFORM_FORMATS) as TransformEnding[]).map((value) => ({
  value,
  label: TRANSFORM_FORMATS[value].label,
}));
const MAPS = {
  forward: 'Forward: resamples the template onto the reference',
  inverse: 'Inverse: resamples the reference onto the template',
};
const CONTENTS = {
  intensity: 'Intensities: keep the values',
  labels: 'Labels: never invent a value',
  mass: 'Amounts: keep the total',
};
const RESOLUTIONS = { usual: 'That of the result, or of a magnified picture', own: 'The image’s own, if it is finer' };
const VOLUME_FORMATS = { 'nii.gz': 'NIfTI', nrrd: 'NRRD', mha: 'MetaImage', tif: 'TIFF' };
const IMAGE_FORMATS = { ...VOLUME_FORMATS, png: 'PNG' };

function SourceField({
  label,
  source,
  onChange,
}: {
  label: string;
  source?: Source;
  onChange(source?: Source): void;
}): ReactElement {
  const take = async (arrival: Promise<Source[]>): Promise<void> => onChange(mainFileOf(await arrival));
  const drop = useFileDrop(take);
  return (
    <div className="zone zone-line" data-filled={source !== undefined} {...drop}>
      <span>{label}</span>
      <span className="hint truncate">{source?.name ?? 'Drop a file, or click'}</span>
      <FileInput label={label} take={take} />
    </div>
  );
}

export function TransformDialog({ run, close }: ExportDialogProps): ReactElement {
  const [ending, setEnding] = useState<TransformEnding>('field.nii.gz');
  const [map, setMap] = useState<keyof typeof MAPS>('forward');
  const inverse = map === 'inverse';
  const report = useRuns(({ runs }) => runs.find(({ id }) => id === run)?.report);
  const isMatrix = report && !traitsOfResult(report).deforms;
  const choices = TRANSFORM_CHOICES.filter(
    ({ value }) => isMatrix || !MATRIX_FORMATS.includes(TRANSFORM_FORMATS[value].format),
  );
  const save = (): Promise<void> =>
    saveFile('Save the transform', inverse ? `inverse-${ending}` : ending, (target) =>
      host.call('exportRun', { run, format: TRANSFORM_FORMATS[ending].format, inverse, target }),
    );
  return (
    <SaveDialog title="Export the transform" {...{ close, save }}>
      <Select label="Format" value={ending} choices={choices} onChange={setEnding} />
      <Select
        label="Map"
        value={map}
        choices={choicesOf(MAPS)}
        onChange={setMap}
        help={
          MATRIX_FORMATS.includes(TRANSFORM_FORMATS[ending].format)
            ? 'In that program’s own coordinates.'
            : 'In LPS millimetres, as ITK has it.'
        }
      />
    </SaveDialog>
  );
}

export function ApplyDialog({ run, close }: ExportDialogProps): ReactElement {
  const volume = useInputs(({ images }) => isVolume(images.reference));
  const [source, setSource] = useState<Source>();
  const method = useRuns(({ runs }) => runs.find(({ id }) => id === run)?.report.method);
  const canUndistort = method === 'distortion';
  const ways = [...(canUndistort ? choicesOf(UNDISTORTIONS) : []), ...choicesOf(DIRECTIONS)];
  const [way, setWay] = useState(ways[0].value);
  const [content, setContent] = useState<keyof typeof CONTENTS>('intensity');
  const [extension, setExtension] = useState<string>('nii.gz');
  const [detail, setDetail] = useState<keyof typeof RESOLUTIONS>('usual');
  const resolution = detail === 'own' ? detail : undefined;
  const undistort = SPACES.find((space) => way === `undistort-${space}`);
  const labels = content === 'labels';
  const how = undistort
    ? { undistort, labels }
    : { resolution, inverse: way === 'reference', labels, conserveMass: content === 'mass' };
  const done = undistort ? 'corrected' : 'moved';
  const save =
    source &&
    ((): Promise<void> =>
      saveAs(
        { title: `Save the ${done} image`, kind: 'file', name: `${stemOf(source.name)}_${done}.${extension}` },
        (target) => host.call('applyToImage', { run, source, ...how, target }),
      ));
  return (
    <SaveDialog title="Apply the result to another image" {...{ close, save }}>
      <SourceField label="Image to move" source={source} onChange={setSource} />
      <Select label="Direction" value={way} choices={ways} onChange={setWay} />
      <Select
        label="What it holds"
        value={content}
        choices={choicesOf(undistort ? { ...CONTENTS, intensity: 'Signal: restore its intensity' } : CONTENTS)}
        onChange={setContent}
      />
      {!undistort && <Select label="Resolution" value={detail} choices={choicesOf(RESOLUTIONS)} onChange={setDetail} />}
      <Select<string>
        label="Save as"
        value={extension}
        choices={choicesOf(volume ? VOLUME_FORMATS : IMAGE_FORMATS)}
        onChange={setExtension}
      />
    </SaveDialog>
  );
}

export function PointsDialog({ run, close }: ExportDialogProps): ReactElement {
  const [source, setSource] = useState<Source>();
  const [from, setFrom] = useState<Space>('template');
  const save =
    source &&
    ((): Promise<void> =>
      saveAs({ title: 'Save the mapped points', kind: 'file', name: `${stemOf(source.name)}_mapped.csv` }, (target) =>
        host.call('applyToPoints', { run, source, from, target }),
      ));
  return (
    <SaveDialog title="Map a table of points" {...{ close, save }}>
      <SourceField label="Point table" source={source} onChange={setSource} />
      <p className="hint">
        CSV or TSV with x and y columns, an ImageJ table, elastix points or Slicer markups. Other columns are kept.
      </p>
      <Select label="Direction" value={from} choices={choicesOf(DIRECTIONS)} onChange={setFrom} />
    </SaveDialog>
  );
}
