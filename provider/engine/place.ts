import { isInStackDirectory } from './base-directory';
import { USE_CURRENT_CODE } from './stored-code';
import { DiagnosticError } from '../core/diagnostic';
import { Json } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { hashOf } from '../core/json-write';
import { Settings } from '../settings/settings';
import { ProviderSettings } from '../handlers/command-resolver';

/* An object's *place* is what says where it is, but cannot be stored. State holds a digest of it, so its input must not change. */

export type Refused = 'delete was not run' | 'read does not find the object';

/** `more` is the part that only one kind of resource has. */
export function digestOfPlace(settings: Settings, { environment = {} }: ProviderSettings = {}, more: Json = null): string {
  return hashOf([fromPlain(environment), isInStackDirectory(settings), more]).slice(0, 16);
}

const CHANGED = 'Something that says where the object is has changed since the last apply, so this run may be for another stage. That is '
  + 'the provider\'s environment, a Terraform value in the settings of a type, the path of a type\'s script, or whether the stack is '
  + 'inside its app.';

export function elsewhereWarning(name: string): [summary: string, detail: string] {
  const effect = 'After this apply, the resource stands for the object that read finds now.';
  return [`${name}: this run may be for another stage`, `${CHANGED} ${effect}`];
}

export function elsewhereError(name: string, what: Refused, selector: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: ${what}`,
    `${CHANGED} The object and state are unchanged.\n\n`
    + 'Use the values of the last apply. If the new ones lead to the same object, apply them first, or set '
    + `${USE_CURRENT_CODE}='${selector}'. Put credentials that change in secrets.`,
  );
}
