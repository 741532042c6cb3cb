// One history for the whole document. It watches the parts' stores, so no change to them can escape Undo.
import { create } from 'zustand';
import { shallow } from 'zustand/shallow';
import { type Part, type PartValue, fingerprintOf, firstValue, valueIn } from './part.js';

/** Steps that can be undone. What only they hold waits on the engine's disk, so they cost little memory. */
const MOST_STEPS = 200;

interface PartState {
  part: Part;
  value: PartValue;
  fingerprint: string;
}

/** The document as one edit left it. */
export interface Revision {
  /** What that edit did, as in "Undo: Remove run 2". */
  label: string;
  parts: readonly PartState[];
  /** The next edit of the same gesture joins this one. */
  gesture?: unknown;
}

interface History {
  /** Oldest first. */
  past: Revision[];
  present: Revision;
  /** Next first. */
  future: Revision[];
  /** Counts edits, undos and redos. */
  moves: number;
}

interface EditOptions {
  /** Consecutive edits with the same value are one step, as the letters of a word are. */
  gesture?: unknown;
  /** Makes it part of the last step, whose consequence it is. */
  joinsLast?: boolean;
}

export const useHistory = create<History>(() => ({
  past: [],
  present: { label: '', parts: [] },
  future: [],
  moves: 0,
}));

let isEditing = false;
let gestureInHand: unknown;

function stateOf(part: Part, value: PartValue): PartState {
  return { part, value, fingerprint: fingerprintOf(part, value) };
}

function capture({ parts }: Revision): PartState[] {
  return parts.map((before) => {
    const value = valueIn(before.part, before.part.store.getState());
    return shallow(value, before.value) ? before : stateOf(before.part, value);
  });
}

function editedParts(from: readonly PartState[], to: readonly PartState[]): Part[] {
  return to.filter(({ fingerprint }, at) => fingerprint !== from[at].fingerprint).map(({ part }) => part);
}

function record(label?: string, { gesture, joinsLast }: EditOptions = {}): void {
  const { past, present, future, moves } = useHistory.getState();
  const parts = capture(present);
  if (shallow(parts, present.parts as PartState[])) return;
  const [edited] = editedParts(present.parts, parts);
  const continues = joinsLast || (gesture !== undefined && gesture === present.gesture);
  if (!edited) useHistory.setState({ present: { ...present, parts } });
  else if (continues && past.length > 0 && future.length === 0)
    useHistory.setState({ present: { ...present, parts }, moves: moves + 1 });
  else
    useHistory.setState({
      past: [...past, { ...present, gesture: undefined }].slice(-MOST_STEPS),
      present: { label: label ?? edited.label, parts, gesture },
      future: [],
      moves: moves + 1,
    });
}

/** Brings the history up to date with the stores. It happens by itself once the present task is over. */
export function settle(): void {
  if (!isEditing) record(undefined, { gesture: gestureInHand });
}

function withoutRecording(change: () => void): void {
  isEditing = true;
  try {
    change();
  } finally {
    isEditing = false;
  }
}

/** Makes all that `change` does to the stores one step, with a name. */
export function edit(label: string, change: () => void, options?: EditOptions): void {
  if (isEditing) return change();
  settle();
  withoutRecording(change);
  record(label, options);
}

/** Until `endGesture`, changes that no `edit` names are one step, as those of a drag should be. */
export function beginGesture(): void {
  settle();
  gestureInHand = Symbol('gesture');
}

export function endGesture(): void {
  settle();
  gestureInHand = undefined;
}

/** Returns the parts that it changed. */
function moveBy(offset: -1 | 1): Part[] {
  settle();
  const { past, present, future, moves } = useHistory.getState();
  const [all, at] = [[...past, { ...present, gesture: undefined }, ...future], past.length + offset];
  if (!all[at]) return [];
  withoutRecording(() => {
    all[at].parts.forEach(({ part, value }, index) => {
      const now = present.parts[index].value;
      if (value !== now) part.store.setState(part.merge?.(value, now) ?? value);
    });
  });
  const arrived = { ...all[at], parts: capture(all[at]) };
  useHistory.setState({ past: all.slice(0, at), present: arrived, future: all.slice(at + 1), moves: moves + 1 });
  return editedParts(present.parts, arrived.parts);
}

export const undo = (): Part[] => moveBy(-1);
export const redo = (): Part[] => moveBy(1);

/** Empties the document, lets `fill` put another in its place, and forgets the history. */
export function replaceDocument(fill: () => void = () => {}): void {
  const { present, moves } = useHistory.getState();
  withoutRecording(() => {
    for (const { part } of present.parts) part.store.setState(firstValue(part));
    fill();
  });
  useHistory.setState({ past: [], present: { label: '', parts: capture(present) }, future: [], moves: moves + 1 });
}

/** Changes a part at every step of the history, for what no Undo can bring back. */
export function rewriteHistory<Value extends object>(part: Part, rewrite: (value: Value) => Value): void {
  settle();
  const rewritten = (revision: Revision): Revision => ({
    ...revision,
    parts: revision.parts.map((each) =>
      each.part === part ? stateOf(part, rewrite(each.value as Value) as PartValue) : each,
    ),
  });
  const { past, present, future } = useHistory.getState();
  const now = rewritten(present);
  withoutRecording(() => part.store.setState(now.parts.find((each) => each.part === part)!.value));
  useHistory.setState({ past: past.map(rewritten), present: now, future: future.map(rewritten) });
}

/** Starts the history of a document with these parts. */
export function watchParts(parts: readonly Part[]): void {
  const states = parts.map((part) => stateOf(part, valueIn(part, part.store.getState())));
  useHistory.setState({ present: { label: '', parts: states } });
  // One action changes several stores in turn.
  for (const { store } of parts) store.subscribe(() => queueMicrotask(settle));
}
