import { type ReactElement, useState } from 'react';
import type { FileKind } from '../../src-shared/protocol/survey.js';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { Select } from '../controls/select.js';
import { type PlacedFile, USES, type Use, usedAs, usesOf } from '../files/uses.js';
import './inputs.css';

const KIND_NAMES: Record<FileKind, string> = {
  image: 'Image',
  labels: 'Labels',
  mask: 'Mask',
  points: 'Points',
  sidecar: 'Sidecar, read with its image',
  transform: 'Transform',
  manifest: 'Manifest',
  variables: 'Table of subjects',
  result: 'Result folder',
  cohort: 'Results of a cohort',
  project: 'Project',
  unknown: 'Not recognised',
};

function describe({ kind, isGuess, isDicom, size, frames = 1, problem, sources }: PlacedFile): string {
  const what = isGuess ? `Looks like ${kind === 'mask' ? 'a mask' : 'labels'}` : KIND_NAMES[kind];
  const details = [
    problem && kind !== 'unknown' ? 'Cannot be read' : what,
    isDicom && (sources.length > 1 ? `${sources.length} DICOM files` : 'DICOM'),
    size?.filter((length) => length > 1).join(' × '),
    frames > 1 && `${frames} frames`,
  ];
  return details.filter(Boolean).join(' · ');
}

interface Props {
  guessed: PlacedFile[];
  objectionTo(files: PlacedFile[]): string | undefined;
  answer(files?: PlacedFile[]): void;
}

/** Shows what each file was taken for, to be corrected. */
export function FilesSheet({ guessed, objectionTo, answer }: Props): ReactElement {
  const [files, setFiles] = useState(guessed);
  const objection = objectionTo(files);
  const asFrames = files.map((file): PlacedFile => ({ ...file, use: file.use === 'subject' ? 'frame' : undefined }));
  const actions = (
    <>
      <span className="hint grow">{objection}</span>
      {usedAs(asFrames, 'frame').length > 1 && (
        <Button onClick={() => answer(asFrames)}>Align as a series or stack</Button>
      )}
      <Button variant="primary" disabled={objection !== undefined} onClick={() => answer(files)}>
        Open
      </Button>
    </>
  );
  return (
    <Dialog title="Which file is which?" onClose={() => answer()} actions={actions}>
      <ul className="files-sheet">
        {files.map((file, at) => (
          <li key={file.sources[0].ticket} data-unused={!file.use} title={file.problem ?? file.path}>
            <div>
              <p className="truncate">{file.path}</p>
              <p className="hint truncate">{describe(file)}</p>
            </div>
            {usesOf(file).length > 0 && (
              <Select<Use | ''>
                hideLabel
                label={`Use of ${file.path}`}
                value={file.use ?? ''}
                choices={[
                  ...usesOf(file).map((value) => ({ value, label: USES[value].label })),
                  { value: '', label: 'Leave out' },
                ]}
                onChange={(use) => setFiles(files.with(at, { ...file, use: use || undefined }))}
              />
            )}
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
