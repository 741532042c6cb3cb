// The page never sees or names a path. It holds tickets that its host issued for what the user picked.

/** Files or folders that the user dropped or picked, which the engine may read. */
export interface Source {
  readonly ticket: string;
  /** The name of the file or folder, or of the first of several. */
  readonly name: string;
}

/** A file or folder that the user chose to save to, which the engine may write. */
export interface Target {
  readonly ticket: string;
  readonly name: string;
}

export interface FileFilter {
  name: string;
  /** Without the dot. */
  extensions: string[];
}

export interface PickRequest {
  title: string;
  kind: 'file' | 'files' | 'folder';
  filters?: FileFilter[];
}

export interface SaveRequest {
  title: string;
  /** The suggested name, whose ending picks the format. */
  name: string;
  kind: 'file' | 'folder';
  filters?: FileFilter[];
}

export interface RecentFile {
  source: Source;
  /** The folder it lies in, for display. */
  place: string;
}

export const PROJECT_EXTENSION = 'mongereg';

export const PROJECT_FILTER: FileFilter = { name: 'MongeReg project', extensions: [PROJECT_EXTENSION] };

export function isProjectName(name: string): boolean {
  return name.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`);
}
