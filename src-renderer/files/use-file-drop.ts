import { type DOMAttributes, type DragEvent, useState } from 'react';
import type { Source } from '../../src-shared/protocol/files.js';
import { host } from '../host/host.js';
import { attempt } from '../state/notice-store.js';

type DropHandlers = DOMAttributes<HTMLElement> & { 'data-dragging': boolean };

/** Props that make an element take dropped files. Where such elements nest, the innermost takes them. */
export function useFileDrop(take: (arrival: Promise<Source[]>) => Promise<unknown>): DropHandlers {
  const [dragging, setDragging] = useState(false);
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer.types.includes('Files');
  function accept(event: DragEvent): void {
    if (!hasFiles(event)) return;
    setDragging(!event.defaultPrevented);
    event.preventDefault();
  }
  return {
    'data-dragging': dragging,
    // Files may be let go on an element that they have only just entered, as when the page shifts under them.
    onDragEnter: accept,
    onDragOver: accept,
    onDragLeave(event) {
      if (!event.currentTarget.contains(event.relatedTarget as Node | null)) setDragging(false);
    },
    onDrop(event) {
      setDragging(false);
      if (event.defaultPrevented || !hasFiles(event)) return;
      event.preventDefault();
      attempt(() => take(host.takeDrop(event.dataTransfer)));
    },
  };
}
