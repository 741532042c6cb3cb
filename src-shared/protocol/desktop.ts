// What the preload script offers the page, and the channels behind it.
import type { PickRequest, RecentFile, SaveRequest, Source, Target } from './files.js';
import type { DocumentState } from './host.js';

export const BRIDGE_NAME = 'mongeregDesktop';

export const CHANNELS = {
  toEngine: 'mongereg:to-engine',
  toPage: 'mongereg:to-page',
  connect: 'mongereg:connect',
  grant: 'mongereg:grant',
  pick: 'mongereg:pick',
  chooseTarget: 'mongereg:choose-target',
  recentFiles: 'mongereg:recent-files',
  setDocument: 'mongereg:set-document',
} as const;

export interface DesktopBridge<PageFile> {
  connect(receive: (bytes: Uint8Array) => void): void;
  send(bytes: Uint8Array): void;
  /** Leaves out a file that is not on disk, such as a picture dragged from a web page. */
  grant(files: readonly PageFile[]): Promise<Source[]>;
  pick(request: PickRequest): Promise<Source[]>;
  chooseTarget(request: SaveRequest): Promise<Target | undefined>;
  recentFiles(): Promise<RecentFile[]>;
  setDocument(state: DocumentState): void;
}
