import { Kind } from './kinds';
import { isJsonObject, Json, leafTexts, Path } from '../core/json';
import { selectPaths, startsWithKey, valueAt } from '../core/paths';
import { Settings } from '../settings/settings';
import { Request } from '../handlers/handler';

/** Decides which parts of an object's value and outputs are sensitive. Secrets are a separate matter, which `Redactor` handles. */
export class Sensitivity {
  private readonly all: boolean;
  private readonly paths: readonly string[];

  /**
   * Terraform does not tell a provider which values are sensitive. `isComplete` says that the settings list all of them, which is
   * true when a construct has written the settings of a map, a string or an object.
   */
  public constructor(settings: Settings, private readonly kind?: Kind, private readonly isComplete = settings.construct !== undefined) {
    this.all = settings.sensitive === true;
    this.paths = settings.sensitive_outputs ?? [];
  }

  /** Whether a result may hold a sensitive value that is not known yet. */
  public get coversAnything(): boolean {
    return this.all || this.paths.length > 0 || this.kind?.sensitiveTexts !== undefined;
  }

  /** Terraform hides whole attributes, so a path hides all of the top-level key that it starts with. */
  public coversKey(key: string): boolean {
    return this.all || this.paths.some((text) => startsWithKey(text, key));
  }

  /** The texts in the parts of a value that the settings mark. */
  public markedTexts(value: Json): string[] {
    if (this.all || (this.paths.length > 0 && !isJsonObject(value))) return leafTexts(value);
    return this.paths.flatMap((text) => selectPaths(value, text)).flatMap((path) => leafTexts(valueAt(value, path)));
  }

  /** Whether a message may quote the value at this path. */
  public mayQuote([key]: Path): boolean {
    // A path that does not start with a key names the whole value or a list item, and either may contain a sensitive key.
    return this.isComplete && !(typeof key === 'string' ? this.coversKey(key) : this.coversAnything);
  }

  /** The texts to keep out of the logs and errors of a request. */
  public textsIn({ desired, previous = null, outputs, maybeSensitive = [] }: Request): string[] {
    return [desired, previous, outputs ?? null]
      .flatMap((value) => [...this.markedTexts(value), ...this.kind?.sensitiveTexts?.(value) ?? []]).concat(maybeSensitive);
  }
}
