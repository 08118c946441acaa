import { factsOf } from './handler-facts';
import { fix, Need, partsOf, spelled, Text } from '../core/diagnostic';
import { Event, HANDLER_METHODS } from '../settings/method-table';
import { Settings } from '../settings/settings';

/** The options that only a value with keys can have. */
export const KEY_OPTIONS: readonly Need[] = ['replaceOn', 'ignoreDrift'];

/** The options that only a resource whose commands the user writes can have. */
export const OWN_CODE_OPTIONS: readonly Need[] = [...KEY_OPTIONS, 'retries', 'ownCommands'];

/** The options that only a block with an object, which could be gone, can have. */
export const GONE_OPTIONS: readonly Need[] = ['goneExitCodes'];

/** The events for which an OpenAPI type has an option such as `readOperation`. */
const OPERATIONS: readonly Event[] = ['create', 'read', 'update', 'delete', 'list'];

/** Words the advice in messages for one resource, according to its kind of handler and the options that it has. */
export class Advice {
  public constructor(private readonly settings: Settings, private readonly missingOptions: readonly Need[] = []) {}

  public get isOpenApi(): boolean {
    return factsOf(this.settings).isFromSpec;
  }

  /** What the resource calls its code for an event, such as `update command` or `update operation`. */
  public nameOf(event: Event): string {
    const { handler } = this.settings;
    if (!handler) return `${event} command`;
    return `${event} ${this.isOpenApi ? 'operation' : 'method'}`;
  }

  /** Says how to give the resource code for an event. It is empty if there is no way to do that. `purpose` starts the sentence. */
  public howToAdd(event: Event, purpose?: string): Text {
    const { handler } = this.settings;
    const { prop, attribute, moduleMethod, isBasic } = HANDLER_METHODS[event];
    const add = purpose ? `${purpose}, add` : 'Add';
    if (this.isOpenApi) {
      return OPERATIONS.includes(event) && fix('definition', `If the API has one, name it in ${event}Operation (${event}_operation).`);
    }
    if (handler?.module !== undefined) {
      const owners = ['the handler module', 'the resource'] as const;
      return { ...spelled(owners, (owner) => `${add} the method ${moduleMethod} to ${owner}.`), needs: 'definition' };
    }
    // A worker or a universe script answers every basic event, and can have a command beside it for any other.
    return !(handler && isBasic) && fix('definition', `${add} ${prop} (${attribute}).`);
  }

  /** The text without the fixes that need an option which the resource lacks. */
  public applicable(text: Text): Text {
    return partsOf(text).filter((part) => typeof part === 'string' || !this.missingOptions.some((option) => option === part.needs));
  }
}

/** For an object that is gone or has drifted, when the resource has no code for the event that would repair it. */
export function cannotRepair(advice: Advice, event: 'create' | 'update'): Text {
  return advice.applicable([`It has no ${advice.nameOf(event)}, so nothing repairs it.`, advice.howToAdd(event), event === 'update' && [
    'To restore the object by replacing it, apply with -replace.',
    fix('ignoreDrift', 'To accept the drift, list the keys in ignoreDrift.'),
  ]]);
}

/** For a message about a resource that was renamed. */
export const MOVED_BLOCK = ['a moved block (in CDKTF, moveFromId)', 'a moved block'] as const;

export const IGNORE_KEYS = fix('ignoreDrift', 'To stop comparing some keys, list them in ignoreDrift.');
