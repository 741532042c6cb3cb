// Views that set the moving image against the reference, or two of a method's maps against each other.
import { blankLayer } from './colours.js';
import { drawInput, drawIntensity } from './image-views.js';
import { cellCounts } from '../lines/mesh.js';
import { drawNamedMap } from './named-maps.js';
import type { Drawing, Scene } from '../scene/scene.js';
import { comparedMaps, transported, unregistered, warped } from '../scene/sources.js';
import { isTransport } from '../scene/units.js';
import type { Layer, Legend } from '../view.js';

function drawMoving(scene: Scene): Drawing {
  const { study, settings } = scene;
  if (settings.compare === 'template' || !(study.registration ?? study.preview))
    return drawIntensity(scene, 'Template', unregistered(study), 'template');
  return settings.compare === 'result' && isTransport(study)
    ? drawIntensity(scene, 'Transported', transported(study), 'reference')
    : drawIntensity(scene, 'Warped', warped(study), 'template');
}

function drawPair(scene: Scene): Drawing[] {
  const { study, settings } = scene;
  const maps = comparedMaps(study);
  if (maps && (settings.compare === 'auto' || settings.compare === 'result'))
    return maps.map((map) => drawNamedMap(scene, map));
  return [drawMoving(scene), drawInput(scene, 'reference')];
}

/** A label, as it stands inside a sentence. */
function named({ label }: Layer): string {
  return label[0].toLowerCase() + label.slice(1);
}

export function sideBySideNote([left, right]: Layer[]): string {
  return `${left.label} left, ${named(right)} right`;
}

function drawBoth(scene: Scene): { moving: Layer; fixed: Layer; legend: Legend } {
  const [moving, fixed] = drawPair(scene);
  const [own, { scale }] = [moving.legend.scale, fixed.legend];
  const shared = own?.low === scale?.low && own?.high === scale?.high;
  const legend = {
    keys: [],
    scale: shared || !scale ? scale : { ...scale, title: `${fixed.layers[0].label}: ${scale.title}` },
  };
  return { moving: moving.layers[0], fixed: fixed.layers[0], legend };
}

export function drawTwoLayers(scene: Scene, how: 'swipe' | 'flicker'): Drawing {
  const { moving, fixed, legend } = drawBoth(scene);
  const note = how === 'swipe' ? sideBySideNote([moving, fixed]) : `${moving.label} and ${named(fixed)} in turn`;
  return { layers: [moving, fixed], legend: { ...legend, note } };
}

export function drawCheckerboard(scene: Scene): Drawing {
  const { moving, fixed, legend } = drawBoth(scene);
  const { slice, width, height } = scene.raster;
  const [across, down] = cellCounts([slice.widthMm, slice.heightMm], scene.settings.tiles);
  const [pixels, others] = [new Uint32Array(moving.rgba.buffer), new Uint32Array(fixed.rgba.buffer)];
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) {
      const tile = Math.floor(((column + 0.5) * across) / width) + Math.floor(((row + 0.5) * down) / height);
      if (tile % 2) pixels[row * width + column] = others[row * width + column];
    }
  const note = `${moving.label} (top left) and ${named(fixed)}`;
  return { layers: [{ ...moving, label: 'Checkerboard' }], legend: { ...legend, note } };
}

/** Magenta and green, which the colour-blind can tell apart too, and which add up to grey. */
export function drawOverlay(scene: Scene): Drawing {
  const { moving, fixed } = drawBoth({ ...scene, settings: { ...scene.settings, colourMap: 'grey' } });
  const layer = blankLayer(scene.raster, 'Overlay');
  for (let at = 0; at < layer.rgba.length; at += 4) {
    layer.rgba[at] = layer.rgba[at + 2] = moving.rgba[at];
    layer.rgba[at + 1] = fixed.rgba[at];
  }
  const keys = [
    { colour: '#ff00ff', label: `${moving.label} brighter` },
    { colour: '#00ff00', label: `${fixed.label} brighter` },
    { colour: '#b4b4b4', label: 'Equal' },
  ];
  return { layers: [layer], legend: { keys } };
}
