// Builds everything into dist/, or only the steps named as arguments.
import { buildDesktop } from './build-desktop.js';
import { buildKernels } from './build-kernels.js';
import { buildNode } from './build-node.js';
import { buildRenderer } from './build-renderer.js';
import { buildTypes } from './build-types.js';

const steps: Record<string, () => Promise<void>> = {
  kernels: buildKernels,
  node: buildNode,
  types: buildTypes,
  renderer: buildRenderer,
  desktop: buildDesktop,
};

const requested = process.argv.slice(2);
const unknown = requested.find((name) => !(name in steps));
if (unknown) throw new Error(`There is no build step "${unknown}". The steps are ${Object.keys(steps).join(', ')}.`);

for (const [name, step] of Object.entries(steps)) {
  if (requested.length === 0 || requested.includes(name)) await step();
}
