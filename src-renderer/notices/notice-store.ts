import { create } from 'zustand';

export interface Notice {
  id: number;
  kind: 'done' | 'error';
  message: string;
}

const DONE_SHOWN_MS = 4000;
const MOST_SHOWN = 3;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

let lastId = 0;

export function dismissNotice(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

/** An error stays until it is dismissed; good news leaves by itself. */
export function notify(kind: Notice['kind'], message: string): void {
  const id = ++lastId;
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.message !== message), { id, kind, message }].slice(-MOST_SHOWN),
  }));
  if (kind === 'done') setTimeout(() => dismissNotice(id), DONE_SHOWN_MS);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isCancellation(error: unknown): boolean {
  return error instanceof Error && error.name === 'CancelledError';
}

/** Starts something that the user asked for, and tells them if it fails. */
export function attempt(action: () => Promise<unknown>): void {
  action().catch((error: unknown) => {
    if (!isCancellation(error)) notify('error', messageOf(error));
  });
}
