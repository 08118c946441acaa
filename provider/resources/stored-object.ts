import { Description } from './definition';
import { DiagnosticError } from '../core/diagnostic';
import { Settings } from '../settings/settings';
import { hostOf } from '../engine/code-summary';
import { nameOfTarget } from '../engine/open';
import { Identity } from '../engine/ownership/likeness';
import { elsewhereError, elsewhereWarning, Refused } from '../engine/place';
import { ObjectRecord } from '../engine/record';
import { selectorOf, USE_CURRENT_CODE, usesCurrentCode } from '../engine/stored-code';
import { Call } from '../protocol/provider';

/** An object in state, and whether this run would look for it where the last apply did. */
export class StoredObject {
  public readonly name: string;
  public readonly selector: string;
  public readonly settings: Settings;
  public readonly identity: Identity;
  public readonly place?: string;
  public readonly isElsewhere: boolean;

  public constructor(description: Description, { id, place }: Pick<ObjectRecord, 'id' | 'place'>) {
    this.name = nameOfTarget(description);
    this.selector = selectorOf(description.settings, description.typeName, id);
    this.settings = description.settings;
    this.identity = description.identity;
    this.place = description.place;
    this.isElsewhere = place !== undefined && description.place !== undefined && place !== description.place;
  }

  public warnIfElsewhere(call: Call): void {
    if (this.isElsewhere) call.warn(...elsewhereWarning(this.name));
  }

  public refuseElsewhere(what: Refused): void {
    if (this.isElsewhere && !usesCurrentCode(this.selector)) throw elsewhereError(this.name, what, this.selector);
  }
}

/** For an object with no read, which cannot show that it exists on another host. */
export function refuseNewHost({ name, selector, settings }: StoredObject, planned: Settings): void {
  const [old, next] = [settings, planned].map((each) => hostOf(each) ?? 'this machine');
  if (old === next || !settings.on_delete || usesCurrentCode(selector)) return;
  throw new DiagnosticError(
    `${name}: ssh.host has changed`,
    `Its commands ran on ${old}, and would now run on ${next}. It has no read that could find the object there, so nothing was changed. `
    + 'To delete the object on the old host and create another, apply with -replace. '
    + `If both are the same machine, apply once with ${USE_CURRENT_CODE}='${selector}'.`,
  );
}
