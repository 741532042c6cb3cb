import { create } from 'zustand';
import { settle, useHistory } from './document/history.js';
import { withoutFlags } from './without-flags.js';

export interface Notice {
  id: number;
  kind: 'busy' | 'done' | 'warning' | 'error';
  message: string;
  /** Its cause lies outside the document, so no edit takes it away. */
  lasting?: boolean;
}

const DONE_SHOWN_MS = 4000;
const BUSY_AFTER_MS = 300;
const MOST_SHOWN = 3;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

let lastId = 0;

export function dismissNotice(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

function dismissWhere(isOver: (notice: Notice) => boolean): void {
  const { notices } = useNotices.getState();
  const left = notices.filter((notice) => notice.lasting || notice.kind === 'busy' || !isOver(notice));
  if (left.length < notices.length) useNotices.setState({ notices: left });
}

/** For when the user tries again, or has succeeded. */
export function dismissFailures(): void {
  dismissWhere(({ kind }) => kind === 'error');
}

// A message is about the document as it then was.
useHistory.subscribe((now, before) => now.moves !== before.moves && dismissWhere(() => true));

/** Good news leaves by itself. Other messages stay until the document changes, or they are dismissed. */
export function notify(kind: Notice['kind'], message: string, { lasting = false } = {}): number {
  const id = ++lastId;
  settle();
  if (kind === 'done') dismissFailures();
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.message !== message), { id, kind, message, lasting }].slice(
      -MOST_SHOWN,
    ),
  }));
  if (kind === 'done') setTimeout(() => dismissNotice(id), DONE_SHOWN_MS);
  return id;
}

/** Says what is going on, if the work takes long enough to notice. */
export async function whileBusy<Value>(message: string, work: Promise<Value>): Promise<Value> {
  let id = 0;
  const timer = setTimeout(() => (id = notify('busy', message)), BUSY_AFTER_MS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    dismissNotice(id);
  }
}

export function warnOf(warnings: readonly string[]): void {
  if (warnings.length > 0) notify('warning', warnings.map(withoutFlags).join(' '));
}

export function messageOf(error: unknown): string {
  return withoutFlags(error instanceof Error ? error.message : String(error));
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
