// A browser gives contents and no paths, so what the user picks is copied to the server.
import { ROUTES } from '../../src-shared/protocol/browser.js';
import type { PickRequest, Source } from '../../src-shared/protocol/files.js';
import { InputError } from '../../src-solver/support/errors.js';
import { askServer, serverUrl } from './server.js';

const UPLOADS_AT_ONCE = 4;

interface PlacedFile {
  /** Within what was picked, with forward slashes. */
  path: string;
  file: File;
}

async function upload(files: PlacedFile[]): Promise<Source[]> {
  // Two files of one name, dragged from two folders, cannot lie side by side.
  const batch = crypto.randomUUID();
  const seen = new Set<string>();
  const queue = files.map(({ path, file }, index) => {
    const url = serverUrl(ROUTES.upload, { batch: seen.has(path) ? crypto.randomUUID() : batch, path });
    seen.add(path);
    return { url, file, index };
  });
  const sources: Source[] = [];
  async function work(): Promise<void> {
    for (let next = queue.shift(); next; next = queue.shift()) {
      sources[next.index] = await askServer<Source>(next.url, { method: 'PUT', body: next.file });
    }
  }
  await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, work));
  return [...new Map(sources.map((source) => [source.ticket, source])).values()];
}

export function takeFiles(files: readonly File[]): Promise<Source[]> {
  return upload([...files].map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

async function filesUnder(entry: FileSystemEntry, path: string): Promise<PlacedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: PlacedFile[] = [];
  // Each read gives only a part of the folder, and an empty one at its end.
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (children.length === 0) return found;
    for (const child of children) found.push(...(await filesUnder(child, `${path}/${child.name}`)));
  }
}

async function filesOf(item: DataTransferItem): Promise<PlacedFile[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [{ path: file.name, file }] : [];
  const files = await filesUnder(entry, entry.name);
  if (files.length === 0) throw new InputError(`The folder ${entry.name} is empty.`);
  return files;
}

export async function takeDrop(transfer: DataTransfer): Promise<Source[]> {
  const items = [...transfer.items].filter(({ kind }) => kind === 'file');
  return upload((await Promise.all(items.map(filesOf))).flat());
}

export async function pick({ kind, filters = [] }: PickRequest): Promise<Source[]> {
  const input = document.createElement('input');
  const extensions = filters.flatMap((filter) => filter.extensions);
  input.type = 'file';
  input.multiple = kind === 'files';
  input.webkitdirectory = kind === 'folder';
  if (!extensions.includes('*')) input.accept = extensions.map((extension) => `.${extension}`).join();
  await new Promise((resolve) => {
    input.addEventListener('change', resolve);
    input.addEventListener('cancel', resolve);
    input.click();
  });
  return takeFiles([...(input.files ?? [])]);
}
