// The user's side of the history: Undo, Redo, and what makes one step.
import { beginGesture, endGesture, redo, undo } from '../state/document/history.js';
import type { Part } from '../state/document/part.js';
import { masksSettled } from '../state/mask-store.js';
import { type Screen, useShell } from '../state/shell-store.js';

/** Text that is being typed has a history of its own. */
function isTyping(): boolean {
  const field = document.activeElement;
  return field instanceof HTMLInputElement && field.type === 'text';
}

/** Goes to the screen that shows what has changed, so that nothing changes unseen. */
async function step(move: () => Part[]): Promise<void> {
  await masksSettled();
  const screens = move().map(({ screen }) => screen as Screen);
  if (screens.length > 0 && !screens.includes(useShell.getState().screen)) useShell.setState({ screen: screens[0] });
}

export const undoStep = (): Promise<void> => step(undo);
export const redoStep = (): Promise<void> => step(redo);

function onKeyDown(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !['z', 'y'].includes(key)) return;
  if (isTyping() || document.querySelector('dialog[open]')) return;
  event.preventDefault();
  void (key === 'y' || event.shiftKey ? redoStep() : undoStep());
}

/** The page takes the keys itself, on the desktop too, since only it knows whether they are meant for a text field. */
export function listenForUndo(): void {
  window.addEventListener('keydown', onKeyDown);
  window.addEventListener('pointerdown', beginGesture, { capture: true });
  for (const end of ['pointerup', 'pointercancel']) window.addEventListener(end, endGesture);
}
