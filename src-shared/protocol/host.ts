import type { CallEvent, CallInput, CallName, CallOutput } from './calls.js';
import type { PickRequest, RecentFile, SaveRequest, Source, Target } from './files.js';
import type { MenuCommand } from './menu.js';

export interface CallOptions<Name extends CallName> {
  /** Aborting rejects the call at once with `CancelledError`, and stops the engine's work. */
  signal?: AbortSignal;
  onEvent?(event: CallEvent<Name>): void;
}

/** What happens without the page having asked. */
export type Notice =
  /** The engine died and is back. Calls in flight were rejected. Images are kept; `listRuns` says which runs are. */
  | { kind: 'engine-restarted'; message: string }
  /** The server is gone, and no call will work any more. */
  | { kind: 'disconnected'; message: string }
  | { kind: 'command'; command: MenuCommand }
  /** From the recent files menu, a double click on a project, or the command line. */
  | { kind: 'open'; sources: Source[] };

export interface DocumentState {
  /** For the window's title. */
  name?: string;
  /** While set, closing the window asks first. */
  unsaved: boolean;
  /** Menu commands that make no sense now. */
  disabled?: MenuCommand[];
}

export function windowTitle(name: string | undefined, unsaved: boolean): string {
  return `${unsaved ? '• ' : ''}${name ? `${name} – ` : ''}MongeReg`;
}

/** All that the page knows of the world around it, in the desktop app and in a browser alike. */
export interface Host<Dropped = unknown, Picked = unknown> {
  /** On the desktop the native menu owns the shortcuts; in a browser the page shows `MENUS` itself. */
  readonly kind: 'desktop' | 'browser';
  /** Rejects with `InputError` for what the user can put right, `CancelledError` or a plain `Error`. */
  call<Name extends CallName>(
    name: Name,
    input: CallInput<Name>,
    options?: CallOptions<Name>,
  ): Promise<CallOutput<Name>>;
  /** One source for each file or folder of a drop. Call it inside the drop event. */
  takeDrop(transfer: Dropped): Promise<Source[]>;
  /** One source for each file of a file input. Files that are taken together lie side by side, as hdr and img must. */
  takeFiles(files: readonly Picked[]): Promise<Source[]>;
  /** Empty if the user backs out. */
  pick(request: PickRequest): Promise<Source[]>;
  /**
   * Asks where to save, lets `write` make the calls, and hands the outcome over; a browser downloads it, a folder as a
   * zip file. Resolves to the target, or to nothing if the user backs out. With `again`, it does not ask.
   */
  save(request: SaveRequest, write: (target: Target) => Promise<unknown>, again?: Target): Promise<Target | undefined>;
  /** Newest first. In a browser they last as long as the server. */
  recentFiles(): Promise<RecentFile[]>;
  setDocument(state: DocumentState): void;
  /** Returns the function that unsubscribes. Notices that came before the first listener are kept for it. */
  onNotice(listener: (notice: Notice) => void): () => void;
}
