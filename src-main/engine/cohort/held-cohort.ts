// A cohort's results stay on disk. The engine reads what a view needs, and keeps the last few files.
import { join } from 'node:path';
import {
  greyView,
  labelledView,
  lengthView,
  modeView,
  signedView,
  significantView,
  spreadView,
} from '../../../src-shared/cohort/views.js';
import type { GroupMapKind, GroupView, SliceChoice } from '../../../src-shared/protocol/cohort.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { muOf } from '../../../src-solver/workflows/statistics/mu.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { Image } from '../../../src-solver/image/image.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import { ATLAS_FILES, GROUP_FOLDER } from '../../batch/batch.js';
import { GROUP_FILES, type GroupReport, modeFile } from '../../batch/group-files.js';
import { idFault } from '../../batch/ids.js';
import { readState } from '../../batch/records.js';
import { readField } from '../../io/field.js';
import { readImage } from '../../io/read-image.js';
import { RESULT_FILES } from '../../results/result-files.js';

const FILES_KEPT = 6;
/** All thumbnails share one scale, so that they can be compared. */
const THUMBNAIL_MU_LIMIT = 0.2;

export class HeldCohort {
  private readonly kept = new Map<string, Promise<unknown>>();

  constructor(readonly folder: string) {}

  resultFolder(id: string | undefined): string {
    if (!id || idFault(id)) throw new InputError('That result is no longer there. Register the cohort again.');
    return join(this.folder, id);
  }

  async thumbnails(id: string, maxPixels: number): Promise<GroupView[]> {
    const template = await readImage(join(this.resultFolder(id), RESULT_FILES.inputs[0]));
    const jacobian = await readImage(join(this.resultFolder(id), RESULT_FILES.jacobian[0]));
    return [
      renderView({ template }, { kind: 'template', maxPixels }),
      signedView('μ', muOf(jacobian), { maxPixels }, THUMBNAIL_MU_LIMIT),
    ];
  }

  async groupMap(kind: GroupMapKind, choice: SliceChoice): Promise<GroupView> {
    switch (kind) {
      case 'atlas':
        return greyView('Intensity', await this.atlas(), await this.atlas(), choice);
      case 'atlas-labels': {
        const labels = await this.read(join(this.folder, ATLAS_FILES.labels), (path) =>
          readImage(path, { as: 'labels' }),
        );
        return labelledView('Labels', await this.atlas(), labels, choice);
      }
      case 'mean-mu':
        return signedView('Mean μ', await this.map(GROUP_FILES.meanMu), choice);
      case 'sd-mu':
        return spreadView('Standard deviation of μ', await this.map(GROUP_FILES.deviationMu), choice);
      case 'mean-displacement':
        return lengthView('Mean displacement', await this.field(GROUP_FILES.meanDisplacement), choice);
      case 'difference':
        return signedView('Difference in μ', await this.map(GROUP_FILES.difference), choice);
      case 'significant': {
        const [difference, p] = [await this.map(GROUP_FILES.difference), await this.map(GROUP_FILES.p)];
        return significantView('Difference in μ', { difference, p, reference: await this.reference() }, choice);
      }
    }
  }

  async alongMode(mode: number, deviations: number, choice: SliceChoice): Promise<GroupView> {
    return modeView(await this.reference(), await this.field(modeFile(Number(mode))), deviations, choice);
  }

  private atlas(): Promise<Image> {
    return this.read(join(this.folder, ATLAS_FILES.image), readImage);
  }

  private async reference(): Promise<Image> {
    const report = await this.read(join(this.folder, GROUP_FOLDER, GROUP_FILES.report), readState<GroupReport>);
    return this.read(join(this.resultFolder(report?.members[0].id), RESULT_FILES.inputs[1]), readImage);
  }

  private map(name: string): Promise<Image> {
    return this.read(join(this.folder, GROUP_FOLDER, name), readImage);
  }

  private field(name: string): Promise<DisplacementField> {
    return this.read(join(this.folder, GROUP_FOLDER, name), readField);
  }

  private read<Value>(path: string, reader: (path: string) => Promise<Value>): Promise<Value> {
    const value = (this.kept.get(path) as Promise<Value> | undefined) ?? reader(path);
    this.kept.delete(path);
    this.kept.set(path, value);
    for (const oldest of [...this.kept.keys()].slice(0, -FILES_KEPT)) this.kept.delete(oldest);
    return value;
  }
}
