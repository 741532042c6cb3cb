import { ImagePlus, LoaderCircle } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Source } from '../../src-shared/protocol/files.js';
import type { ImageInfo, Role } from '../../src-shared/protocol/images.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { type Space, lengthUnit } from '../../src-shared/view/study.js';
import { useEngine } from '../engine/use-engine.js';
import { FittedPicture } from '../pictures/picture.js';
import { FileInput } from '../files/file-input.js';
import { ROLE_LABELS, useInputs } from '../state/inputs-store.js';
import { receive } from './receive.js';
import { FramesOffer } from './series-offers.js';
import { useFileDrop } from '../files/use-file-drop.js';
import './inputs.css';

const THUMBNAIL_PIXELS = 192;
const PURPOSES: Record<Space, string> = { template: 'The image that moves', reference: 'The image that stays' };

function spacingText({ grid }: ImageInfo): string {
  if (lengthUnit(grid) === 'px') return 'Spacing 1 px';
  return `${grid.spacing.map((step) => formatNumber(step)).join(' × ')} mm`;
}

function Loaded({ space, image }: { space: Space; image: ImageInfo }): ReactElement {
  const spec = { kind: space, maxPixels: THUMBNAIL_PIXELS };
  const thumbnail = useEngine('renderView', { subject: { [space]: image.id }, spec });
  return (
    <>
      <FittedPicture view={thumbnail.value} />
      <div className="zone-text">
        <h3>{ROLE_LABELS[space]}</h3>
        <p className="truncate">{image.name}</p>
        <p className="hint numeric">
          {image.grid.size.join(' × ')} ·{' '}
          <span className="zone-values">{[image.type, image.unit].filter(Boolean).join(' · ')}</span>
        </p>
        <p className="hint numeric">{spacingText(image)}</p>
      </div>
    </>
  );
}

function Waiting({ space, reading }: { space: Space; reading?: string }): ReactElement {
  return (
    <>
      <span className="zone-icon">
        {reading ? <LoaderCircle aria-hidden className="spinning" /> : <ImagePlus aria-hidden />}
      </span>
      <div className="zone-text">
        <h3>{ROLE_LABELS[space]}</h3>
        <p className="truncate">{reading ? `Reading ${reading}…` : PURPOSES[space]}</p>
        {!reading && <p className="hint">Drop a file or DICOM folder, or click</p>}
      </div>
    </>
  );
}

/** What the reader refused, or wants known about what it read. */
export function InputRemarks({ role }: { role: Role }): ReactElement {
  const refusal = useInputs((state) => state.refusals[role]);
  const warnings = useInputs((state) => state.images[role]?.warnings);
  return (
    <>
      {refusal && (
        <p className="callout callout-error" role="alert">
          {refusal}
        </p>
      )}
      {warnings?.map((warning) => (
        <p key={warning} className="callout">
          {warning}
        </p>
      ))}
    </>
  );
}

export function DropZone({ space, large = false }: { space: Space; large?: boolean }): ReactElement {
  const image = useInputs((state) => state.images[space]);
  const reading = useInputs((state) => state.reading[space]);
  const take = (arrival: Promise<Source[]>): Promise<void> => receive(arrival, space);
  const drop = useFileDrop(take);
  return (
    <div className="stack">
      <div
        className={large ? 'zone zone-large' : 'zone'}
        data-filled={image !== undefined}
        title={image?.name}
        {...drop}
      >
        {image && !reading ? <Loaded {...{ space, image }} /> : <Waiting {...{ space, reading }} />}
        <FileInput label={`${ROLE_LABELS[space]} image`} take={take} />
      </div>
      <FramesOffer space={space} />
      <InputRemarks role={space} />
    </div>
  );
}
