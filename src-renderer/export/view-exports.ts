import type { MenuItem } from '../controls/menu.js';
import { host } from '../host/host.js';
import { attempt } from '../state/notice-store.js';
import type { Pane, PaneKind } from '../state/panes/layout-store.js';
import { asOnScreen } from '../state/panes/pane-annotations.js';
import { isViewKind } from '../state/panes/pane-content.js';
import { paneRequest } from '../state/panes/pane-request.js';
import { saveFile } from './save-file.js';

export async function savePicture(pane: Pane, format: 'png' | 'svg'): Promise<void> {
  const { view } = paneRequest(pane, asOnScreen(pane));
  if (!view) return saveAdaptiveMesh(pane, format);
  await saveFile('Save the view', `${view.spec.kind}.${format}`, (target) =>
    host.call('exportView', { ...view, format, target }),
  );
}

async function saveAdaptiveMesh(pane: Pane, format: 'png' | 'svg' | 'vtk'): Promise<void> {
  const { adaptiveMesh } = paneRequest(pane, asOnScreen(pane));
  if (!adaptiveMesh) return;
  await saveFile('Save the adaptive mesh', `${pane.kind}.${format}`, (target) =>
    host.call('exportAdaptiveMesh', { ...adaptiveMesh, format, target }),
  );
}

export async function saveMorph(pane: Pane, format: 'gif' | 'webp'): Promise<void> {
  const { view } = paneRequest(
    { ...pane, kind: 'morph', before: undefined, opening: undefined },
    { ...asOnScreen(pane), crop: undefined },
  );
  if (!view) return;
  await saveFile('Save the morph', `morph.${format}`, (target) =>
    host.call('exportMorph', { ...view, format, target }),
  );
}

export function menuItem(label: string, detail: string, action: () => Promise<unknown>): MenuItem {
  return { label, detail, onSelect: () => attempt(action) };
}

export function morphExports(pane: Pane): MenuItem[] {
  return [
    menuItem('Morph animation', 'GIF', () => saveMorph(pane, 'gif')),
    menuItem('Morph animation', 'WebP', () => saveMorph(pane, 'webp')),
  ];
}

/** The ways to save a pane that shows `kind`. */
export function viewExports(pane: Pane, kind: PaneKind): MenuItem[] {
  const items = [
    menuItem('Picture', 'PNG', () => savePicture(pane, 'png')),
    menuItem('Vector figure', 'SVG', () => savePicture(pane, 'svg')),
  ];
  if (!isViewKind(kind)) return [...items, menuItem('Mesh', 'VTK', () => saveAdaptiveMesh(pane, 'vtk'))];
  return kind === 'morph' ? [...items, ...morphExports(pane)] : items;
}
