import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Source } from '../../src-shared/protocol/files.js';
import type { Role } from '../../src-shared/protocol/images.js';
import type { Space } from '../../src-shared/view/study.js';
import { IconButton } from '../controls/button.js';
import { InputRemarks } from './drop-zone.js';
import { FileInput } from '../files/file-input.js';
import { ROLE_LABELS, useInputs } from '../state/inputs-store.js';
import { openInput, whileArriving } from './open-inputs.js';
import { setExtra } from '../state/pair-edits.js';
import { useFileDrop } from '../files/use-file-drop.js';

/** A one-line drop zone for a mask or a label image. */
export function ExtraInput({ role }: { role: Exclude<Role, Space> }): ReactElement {
  const image = useInputs((state) => state.images[role]);
  const reading = useInputs((state) => state.reading[role]);
  const label = ROLE_LABELS[role];
  const take = async (arrival: Promise<Source[]>): Promise<void> => {
    const sources = await whileArriving(role, arrival);
    if (sources.length > 0) await openInput(role, sources);
  };
  const drop = useFileDrop(take);
  return (
    <div className="stack">
      <div className="row">
        <div className="zone zone-line grow" data-filled={image !== undefined} title={image?.name} {...drop}>
          <span>{label}</span>
          <span className="hint truncate">
            {reading ? 'Reading…' : image?.drawn ? 'Drawn here' : (image?.name ?? 'Add…')}
          </span>
          <FileInput label={label} take={take} />
        </div>
        {image && <IconButton icon={X} label={`Remove ${image.name}`} onClick={() => setExtra(role, undefined)} />}
      </div>
      <InputRemarks role={role} />
    </div>
  );
}
