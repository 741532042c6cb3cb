import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import type { Annotations } from '../annotations/annotations.js';
import type {
  Histogram,
  LabelTable,
  LandmarkErrors,
  Line,
  Overlap,
  Probe,
  Profile,
  Region,
  RegionMeasurement,
  Weighting,
} from '../measure/measurements.js';
import type { SampledView } from '../view/sampled-view.js';
import type { Space } from '../view/study.js';
import type { RenderedView, ViewSpec } from '../view/view.js';
import type { Call } from './call.js';
import type { Target } from './files.js';
import type { ImageId } from './images.js';
import type { RunId } from './runs.js';

/** What is looked at: a run, which brings its own two images, or else the images as they lie. */
export interface Subject {
  template?: ImageId;
  reference?: ImageId;
  run?: RunId;
}

type About<Details> = Details & { subject: Subject };

export type ViewRequest = About<{ spec: ViewSpec; annotations?: Annotations<ImageId> }>;

export interface ViewCalls {
  /** For a pane, which paints it. A request that is aborted before its turn costs nothing. */
  sampleView: Call<ViewRequest, SampledView>;
  /** The same already painted, for a thumbnail. */
  renderView: Call<ViewRequest, RenderedView>;
  probe: Call<About<{ space: Space; point: WorldPoint }>, Probe>;
  measureRegion: Call<About<{ region: Region }>, RegionMeasurement>;
  measureProfile: Call<About<{ line: Line }>, Profile>;
  muHistogram: Call<About<{ weighting?: Weighting }>, Histogram>;
  labelTable: Call<About<{ labels: ImageId; space: Space }>, LabelTable>;
  diceOverlap: Call<About<{ templateLabels: ImageId; referenceLabels: ImageId }>, Overlap>;
  landmarkErrors: Call<About<{ pairs: LandmarkPair[] }>, LandmarkErrors>;
}

export interface AdaptiveMeshRequest
  extends Partial<Pick<RegistrationOptions, 'density' | 'floor'>>, Pick<ViewSpec, 'plane' | 'through'> {
  image: ImageId;
  /** Along the longest side. */
  cells: number;
  /** What to draw over it, and which of the subject's two images it is. */
  over?: About<{ space: Space; annotations: Annotations<ImageId> }>;
}

export interface MeshCalls {
  renderAdaptiveMesh: Call<AdaptiveMeshRequest, RenderedView>;
  /** VTK holds the mesh of a whole volume; the pictures show that of one slice. */
  exportAdaptiveMesh: Call<AdaptiveMeshRequest & { format: 'png' | 'svg' | 'vtk'; target: Target }>;
}

export interface FigureCalls {
  exportView: Call<ViewRequest & { format: 'png' | 'svg'; target: Target }>;
  exportMorph: Call<ViewRequest & { format: 'gif' | 'webp'; target: Target }>;
  /** The HTML report, with the page's measurements in it. */
  exportReport: Call<{
    run: RunId;
    regions?: (Region & { name?: string })[];
    landmarks?: LandmarkPair[];
    labels?: Partial<Record<Space, ImageId>>;
    target: Target;
  }>;
}
