import type { CallEvent, CallInput, CallName, CallOutput } from '../../src-shared/protocol/calls.js';
import type { Source, Target } from '../../src-shared/protocol/files.js';
import type { Grant } from '../project/attachments.js';
import type { SessionFolders } from '../recovery/session.js';
import type { Store } from './store.js';

/** What a handler has to work with during one call. */
export interface Context<Event = never> {
  store: Store;
  folders: SessionFolders;
  signal: AbortSignal;
  emit(event: Event): void;
  pathOf(source: Source): string;
  /** Whether its path is only that of a temporary copy, as in a browser. */
  isCopy(file: Source | Target): boolean;
  destinationOf(target: Target): string;
  grantOf(file: Source | Target): Grant;
  /** A ticket for something that lies within what the user gave, or that the engine has made. */
  issue(grant: Grant): Source & Target;
  /** A new empty folder that lasts as long as the page. */
  scratchFolder(): Promise<string>;
}

export type Handler<Name extends CallName> = (
  input: CallInput<Name>,
  context: Context<CallEvent<Name>>,
) => CallOutput<Name> | Promise<CallOutput<Name>>;

/** The handlers of a group of calls, such as `Handlers<InputCalls>`. */
export type Handlers<Group> = { [Name in keyof Group & CallName]: Handler<Name> };
