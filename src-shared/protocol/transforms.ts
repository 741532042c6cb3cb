// Transforms that a run starts from, or that are shown as a run of their own.
import type { Affine } from '../../src-solver/image/matrix.js';
import type { Program, Reading } from '../transform-programs.js';
import type { RenderedView, ViewSpec } from '../view/view.js';
import type { Call } from './call.js';
import type { Source } from './files.js';
import type { ImageId } from './images.js';
import type { OpenedProject, RunInfo, RunInputs, RunStart } from './runs.js';

export interface PickedTransform {
  source: Source;
  inverse?: boolean;
  /** Whose it is, where its content does not tell. */
  program?: Program;
}

export interface ListedTransform {
  source: Source;
  /** Whether it is a matrix or a result, whose inverse can be asked for. */
  invertible: boolean;
  /** Set if it does not say whose it is, so that the user has to. */
  readings?: readonly Reading[];
}

type Pair = Pick<RunInputs, 'template' | 'reference'>;

export interface PlacementRequest extends Pick<ViewSpec, 'plane' | 'through' | 'maxPixels'> {
  template: ImageId;
  reference: ImageId;
  /** From the reference to the template. */
  placement: Affine;
}

export interface TransformCalls {
  /** Of files that arrived together, those that no other of them names. */
  listTransforms: Call<Pair & { sources: Source[] }, ListedTransform[]>;
  /** As `mongereg compose`. The files may name one another, and any of `among`. */
  composeFiles: Call<Pair & { transforms: PickedTransform[]; among: Source[] }, RunInfo>;
  /** A start as a run of its own. */
  composeStart: Call<Pair & { start: RunStart }, RunInfo>;
  /** A result folder or zip file with the images that it holds. Null for one without them, and for anything else. */
  openResult: Call<{ source: Source }, OpenedProject | null>;
  /** The template in magenta over a slice of the reference in green. */
  renderPlacement: Call<PlacementRequest, Pick<RenderedView, 'slice' | 'layers'>>;
}
