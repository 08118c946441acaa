import { Event, HANDLER_METHODS } from '../settings/method-table';
import { Settings } from '../settings/settings';

/*
 * A message must not recommend an option that its resource lacks. So write each recommendation of an option as a sentence of its own,
 * which `Advice.applicable` can leave out, and take any advice about a missing method from `Advice`.
 */

/** The options that only a value with keys can have. */
export const KEY_OPTIONS = ['replaceOn', 'ignoreDrift'];

/** The options that only a resource whose commands the user writes can have. */
export const OWN_CODE_OPTIONS = [...KEY_OPTIONS, 'retries', 'workingDirectory', 'desired', '`script`'];

/** The options that only a block with an object, which could be gone, can have. */
export const GONE_OPTIONS = ['gone exit code'];

/** The events for which an OpenAPI type has an option such as `readOperation`. */
const OPERATIONS: readonly Event[] = ['create', 'read', 'update', 'delete', 'list'];

/** Words the advice in messages for one resource, according to its kind of handler and the options that it has. */
export class Advice {
  /** `missingOptions` has the options that the resource lacks, as messages spell them. */
  public constructor(private readonly settings: Settings, private readonly missingOptions: readonly string[] = []) {}

  public get isOpenApi(): boolean {
    return this.settings.handler?.http !== undefined;
  }

  /** What the resource calls its code for an event, such as `update command` or `update operation`. */
  public nameOf(event: Event): string {
    const { handler } = this.settings;
    if (!handler) return `${event} command`;
    return `${event} ${handler.http ? 'operation' : 'method'}`;
  }

  /** A sentence that says how to give the resource code for an event. It is empty if there is no way to do that. */
  public howToAdd(event: Event): string {
    const { handler } = this.settings;
    const { prop, attribute, moduleMethod, isBasic } = HANDLER_METHODS[event];
    if (handler?.http) return OPERATIONS.includes(event) ? `If the API has one, name it in ${event}Operation (${event}_operation).` : '';
    if (handler?.module !== undefined) return `Add the method ${moduleMethod} to the handler module.`;
    // A worker or a universe script answers every basic event, and can have a command beside it for any other.
    return handler && isBasic ? '' : `Add ${prop} (${attribute}).`;
  }

  /** The text without the sentences that name an option which the resource lacks. */
  public applicable(text: string): string {
    if (this.missingOptions.length === 0) return text;
    const applies = (sentence: string): boolean => !this.missingOptions.some((option) => sentence.includes(option));
    return mapSentences(text, (sentences) => sentences.filter(applies)).trimEnd();
  }
}

/** For an object that is gone or has drifted, when the resource has no code for the event that would repair it. */
export function cannotRepair(advice: Advice, event: 'create' | 'update'): string {
  const others = 'To restore the object by replacing it, apply with -replace. To accept the drift, list the keys in ignoreDrift.';
  const cause = `It has no ${advice.nameOf(event)}, so nothing repairs it.`;
  return advice.applicable(paragraph(cause, advice.howToAdd(event), event === 'update' ? others : ''));
}

/** Has the advice about a time-out name `limit`, for a place where something other than `timeoutSeconds` sets the limit. */
export function withTimeLimitNamed(text: string, limit: string): string {
  return text.replace(/\b([Rr]aise) `?timeoutSeconds`?/g, `$1 ${limit}`);
}

/** Joins the sentences that are not empty. */
export function paragraph(...sentences: string[]): string {
  return sentences.filter(Boolean).join(' ');
}

/** Passes the sentences of each line through `change`. Indented lines quote values or output, and so stay as they are. */
export function mapSentences(text: string, change: (sentences: string[]) => string[]): string {
  return text.replace(/^\S.*$/gm, (line) => change(line.split(/(?<=\.) (?=[A-Z])/)).join(' '));
}
