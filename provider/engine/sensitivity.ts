import { Kind } from './kinds';
import { isJsonObject, Json, leafTexts, Path } from '../core/json';
import { Settings } from '../core/settings';
import { Request } from '../handlers/handler';

/** The one decision about which parts of an object's value and outputs are sensitive. Secrets are the redactor's concern. */
export class Sensitivity {
  private readonly all: boolean;
  private readonly keys: readonly string[];

  /**
   * Terraform does not tell a provider which values are sensitive. `isComplete` says that the settings do, as those of a
   * map, a string or an object do when a construct has written them.
   */
  public constructor(settings: Settings, private readonly kind?: Kind, private readonly isComplete = settings.construct !== undefined) {
    this.all = settings.sensitive === true;
    this.keys = settings.sensitive_outputs ?? [];
  }

  /** Whether a result may hold a sensitive value that is not known yet. */
  public get coversAnything(): boolean {
    return this.all || this.keys.length > 0 || this.kind?.sensitiveTexts !== undefined;
  }

  public coversKey(key: string): boolean {
    return this.all || this.keys.includes(key);
  }

  /** Whether a message may quote the value at this path. */
  public mayQuote([key]: Path): boolean {
    // A path that starts with no key is the whole value, or is in a list, and either may hold what is listed.
    return this.isComplete && !(typeof key === 'string' ? this.coversKey(key) : this.coversAnything);
  }

  /** The texts to keep out of the logs and errors of a request. */
  public textsIn({ desired, previous = null, outputs }: Request): string[] {
    const covered = (value: Json): Json => (this.all ? value : this.keys.map((key) => (isJsonObject(value) ? value[key] ?? null : value)));
    return [desired, previous, outputs ?? null]
      .flatMap((value) => [...leafTexts(covered(value)), ...this.kind?.sensitiveTexts?.(value) ?? []]);
  }
}
