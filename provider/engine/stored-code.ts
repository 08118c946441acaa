import { factsOf } from './handler-facts';
import { readLocation } from '../settings/construct-location';
import { DiagnosticError } from '../core/diagnostic';
import { Settings } from '../settings/settings';

/*
 * Read and delete must act on the object that state describes, and the configuration may be for another workspace. So they run with the
 * code and options in state, unless the user asks otherwise for one run.
 */

export const USE_CURRENT_CODE = 'STATEFUL_USE_CURRENT_CODE';

/** The settings that a read or delete runs with. */
export interface ChosenSettings {
  readonly settings: Settings;
  /** Set if the configuration is known to have other code: how `STATEFUL_USE_CURRENT_CODE` names this resource. */
  readonly selector?: string;
}

/** How `STATEFUL_USE_CURRENT_CODE` names a resource. Terraform tells a provider no address, so plain HCL uses the type and the ID. */
export function selectorOf({ construct }: Pick<Settings, 'construct'>, typeName: string, id: string): string {
  if (construct) return readLocation(construct).instance;
  return `${typeName}:${/^[^\s,"']+$/.test(id) ? id : JSON.stringify(id)}`;
}

/** Whether the variable is `1`, or lists the resource. An address without a key stands for all of its instances. */
export function usesCurrentCode(selector?: string): boolean {
  const text = process.env[USE_CURRENT_CODE] ?? '';
  const listed = text.match(/(?:"(?:[^"\\]|\\.)*"|[^\s,"])+/g) ?? [];
  return /^(1|true)$/i.test(text) || listed.some((item) => selector === item || selector?.startsWith(`${item}[`));
}

/** Ends the error of a read or delete that ran with the code in state. */
export function storedCodeAdvice(selector: string): string {
  return 'This ran with the code and options that were last applied, and the configuration now has others. If those are meant for this '
    + `same object, apply them first. If you cannot, set ${USE_CURRENT_CODE}='${selector}' to run them instead.`;
}

export function hasDelete(settings: Settings): boolean {
  return Boolean(settings.on_delete ?? (settings.handler && (factsOf(settings).events?.includes('delete') ?? true)));
}

export function unappliedDeleteError(name: string, selector?: string): DiagnosticError {
  const forced = selector ? ` If you cannot, and that delete is meant for this object, set ${USE_CURRENT_CODE}='${selector}'.` : '';
  return new DiagnosticError(
    `${name}: its delete has never been applied`,
    'Delete runs with the code in state, and state has none for it. The object and state are unchanged. Apply the delete without '
    + `replacing the object, and then try again.${forced} To leave the object in place, remove the resource with \`terraform state rm\`.`,
  );
}
