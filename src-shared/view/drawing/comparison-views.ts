// Views that set the moving image against the reference, or two of a method's maps against each other.
import { drawInput, drawIntensity } from './image-views.js';
import { drawNamedMap } from './named-maps.js';
import type { Drawing, Scene } from '../scene/scene.js';
import { comparedMaps, transported, unregistered, warped } from '../scene/sources.js';
import { isTransport } from '../scene/units.js';
import type { Quantity } from '../sampled-view.js';

function drawMoving(scene: Scene): Drawing {
  const { study, settings } = scene;
  if (settings.compare === 'template' || !(study.registration ?? study.preview))
    return drawIntensity(scene, 'Template', unregistered(study), 'template');
  return settings.compare === 'result' && isTransport(study)
    ? drawIntensity(scene, 'Transported', transported(study), 'reference')
    : drawIntensity(scene, 'Warped', warped(study), 'template');
}

function comparedPair(scene: Scene): Quantity[] {
  const { study, settings } = scene;
  const maps = settings.compare === 'auto' || settings.compare === 'result' ? comparedMaps(study) : undefined;
  const pair = maps?.map((map) => drawNamedMap(scene, map)) ?? [drawMoving(scene), drawInput(scene, 'reference')];
  return pair.map(({ quantities }) => quantities[0]);
}

/** A label, as it stands inside a sentence. */
function named({ label }: { label: string }): string {
  return label[0].toLowerCase() + label.slice(1);
}

export function sideBySideNote([left, right]: { label: string }[]): string {
  return `${left.label} left, ${named(right)} right`;
}

export function drawTwoLayers(scene: Scene, how: 'swipe' | 'flicker'): Drawing {
  const [moving, fixed] = comparedPair(scene);
  const note = how === 'swipe' ? sideBySideNote([moving, fixed]) : `${moving.label} and ${named(fixed)} in turn`;
  return { quantities: [moving, fixed], legend: { keys: [], note } };
}

export function drawCheckerboard(scene: Scene): Drawing {
  const [moving, fixed] = comparedPair(scene);
  const note = `${moving.label} (top left) and ${named(fixed)}`;
  return { quantities: [moving, fixed], blend: 'checkerboard', legend: { keys: [], note } };
}

/** Magenta and green, which the colour-blind can tell apart too. */
export function drawOverlay(scene: Scene): Drawing {
  const [moving, fixed] = comparedPair(scene);
  const keys = [
    { colour: '#ff00ff', label: `${moving.label} brighter` },
    { colour: '#00ff00', label: `${fixed.label} brighter` },
    { colour: '#b4b4b4', label: 'Equal' },
  ];
  return { quantities: [moving, fixed], blend: 'overlay', legend: { keys } };
}
