// The document is all that the user would miss if it were lost. It is made of parts, each some fields of one store.
import type { GenericSchema } from 'valibot';
import type { StoreApi } from 'zustand';

/** Ids of what the engine must keep for as long as a part, or Undo, needs it. */
export interface Holdings {
  images?: readonly string[];
  runs?: readonly string[];
}

interface PartDescription<State, Key extends keyof State, Value = Pick<State, Key>> {
  /** Its entry in the project file, which must never change. */
  name: string;
  /** What Undo calls a change that no `edit` has named. */
  label: string;
  /** The screen that shows it. Undo goes there. */
  screen: string;
  store: StoreApi<State>;
  /** The fields that belong to the document. They hold plain data, and are replaced but never changed in place. */
  keys: readonly Key[];
  /** Checks what a project file holds of it. Without one, the part is not saved under its name. */
  schema?: GenericSchema<unknown, NoInfer<Value>>;
  /** Whether losing it would be losing work. By default, whenever it differs from its first state. */
  isWork?(value: NoInfer<Value>): boolean;
  holds?(value: NoInfer<Value>): Holdings;
  /** What an edit changes, if other changes to its fields are no edits. */
  essence?(value: NoInfer<Value>): unknown;
  /** What Undo puts back, if the present value knows something that the earlier one did not. */
  merge?(earlier: NoInfer<Value>, present: NoInfer<Value>): NoInfer<Value>;
}

export type PartValue = Record<string, unknown>;
export type Part = PartDescription<PartValue, string>;

export function documentPart<State, const Key extends keyof State>(description: PartDescription<State, Key>): Part {
  return description as unknown as Part;
}

/** With every key, so that setting it also clears the fields that it lacks. */
export function valueIn({ keys }: Part, state: PartValue): PartValue {
  return Object.fromEntries(keys.map((key) => [key, state[key]]));
}

export function firstValue(part: Part): PartValue {
  return valueIn(part, part.store.getInitialState());
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Equal for values between which there is no edit. */
export function fingerprintOf(part: Part, value: PartValue): string {
  return JSON.stringify(part.essence ? part.essence(value) : value, withSortedKeys);
}
