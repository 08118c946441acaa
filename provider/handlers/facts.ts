import { Event } from '../settings/settings';

/** What a handler says about itself. All of it follows from the settings, so it is known before the handler has started. */
export interface HandlerFacts {
  /** The handler and its schema come from an OpenAPI spec, so the user corrects them with options and has no code to edit. */
  readonly isFromSpec: boolean;
  /** The events that it serves. Absent if only the running handler can say. */
  readonly events?: readonly Event[];
  /** The properties that update can change. Absent if it can change all of them. */
  readonly updatable?: readonly string[];
  /** What is erased when an update leaves it out: anything in the object, anything inside a list, or nothing. */
  readonly updateReplaces: 'object' | 'lists' | 'nothing';
  /** An update that reports a new ID has already found the object under it. */
  readonly confirmsNewId: boolean;
  /** How long read may take to show a create or an update. */
  readonly lagSeconds?: number;
  /** The property that holds an object's own ID. Absent if read gets the whole value, and may find the object by any of it. */
  readonly idProperty?: string;
  /** The properties that read can find an object by, without its ID. */
  readonly readsBy: readonly string[];
  /** The properties that say where to read or list, as opposed to which object to pick. */
  readonly scope: readonly string[];
  /** The server that it sends its requests to. */
  readonly url?: string;
  /** The headers and query of every request, which may select an account. Stored digests cover this, so its form must not change. */
  readonly sentAlways: unknown;
  /** The paths that read and delete are sent to. Stored digests cover this too. */
  readonly routes: readonly [read: string | null, remove: string | null];
}

/** The facts of commands, a module, a worker or a script. */
export const CODE_FACTS: HandlerFacts = {
  isFromSpec: false,
  updateReplaces: 'nothing',
  confirmsNewId: false,
  readsBy: [],
  scope: [],
  sentAlways: {},
  routes: [null, null],
};
