import { create } from 'zustand';

export type InspectorTab = 'result' | 'measure' | 'mask';

export type Screen = 'pair' | 'series' | 'cohort';

interface Shell {
  screen: Screen;
  setupOpen: boolean;
  inspectorOpen: boolean;
  inspectorTab: InspectorTab;
}

export const useShell = create<Shell>(() => ({
  screen: 'pair',
  setupOpen: true,
  inspectorOpen: true,
  inspectorTab: 'result',
}));

export function showInspector(inspectorTab: InspectorTab): void {
  useShell.setState({ inspectorOpen: true, inspectorTab });
}
