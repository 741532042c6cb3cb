// Files that came as one of a pair, or as a cohort, may be meant as a series. An offer leaves them where they are.
import { Film, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Space } from '../../src-shared/view/study.js';
import { Button, IconButton } from '../controls/button.js';
import { clearCohort, useCohort } from '../state/cohort-store.js';
import { hasPair, useInputs } from '../state/inputs-store.js';
import { attempt } from '../state/notice-store.js';
import { replaceImage } from '../state/pair-edits.js';
import { openSeries } from './open-series.js';

const FEWEST_FILES = 3;

/** For a file with frames, and for a TIFF's pages until there is a second image to compare them with. */
export function FramesOffer({ space }: { space: Space }): ReactElement | null {
  const image = useInputs((state) => state.images[space]);
  const isPaired = useInputs(hasPair);
  if (!image?.sources) return null;
  const { sources, frames, grid, name, choice } = image;
  const pages = !isPaired && /\.tiff?$/i.test(name) ? (grid.size[2] ?? 1) : 1;
  if (frames < 2 && pages < 2) return null;
  const files = { sources, areSlices: sources.length > 1, dicomSeries: choice.series };
  const open = (): Promise<void> => openSeries(files, isPaired ? undefined : () => replaceImage(space, undefined));
  return (
    <Button variant={isPaired ? 'plain' : 'primary'} icon={Film} onClick={() => attempt(open)}>
      Align its {frames > 1 ? `${frames} frames` : `${pages} pages`}
    </Button>
  );
}

/** For loose images that have nothing to be compared with yet. */
export function FilesOffer(): ReactElement | null {
  const { subjects, reference, manifest, folder } = useCohort();
  const [isDismissed, setDismissed] = useState(false);
  const sources = subjects.flatMap(({ files }) => files.template ?? []);
  if (isDismissed || reference || manifest || folder || sources.length < FEWEST_FILES) return null;
  return (
    <div className="notice">
      <Film aria-hidden />
      <p className="grow">Are these {sources.length} images frames in time, or serial sections?</p>
      <Button onClick={() => attempt(() => openSeries({ sources }, clearCohort))}>Align them</Button>
      <IconButton icon={X} label="They are a cohort" onClick={() => setDismissed(true)} />
    </div>
  );
}
