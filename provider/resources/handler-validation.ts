import { Definition } from './definition';
import { ProviderContext } from './runner';
import { DiagnosticError } from '../core/diagnostic';
import { Path } from '../core/json';
import { EVERY, parsePath } from '../core/paths';
import { validate } from '../engine/optional-methods';
import { Reconciler } from '../engine/reconciler';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';
import { Settings } from '../settings/settings';

/** Whether these settings may have a `validate` that can run now. Only a module itself knows whether it has one. */
export function mayValidate({ on_validate: command, handler }: Settings, { hasUnknownVariables }: ProviderContext): boolean {
  return !hasUnknownVariables && Boolean(command || handler?.module || handler?.methods?.includes('validate'));
}

/**
 * Runs the handler's `validate` on a configuration, and reports each error at its attribute. Terraform plans again just before it applies a
 * change, so a configuration that is not known yet is checked then. Returns the reconciler if one was opened, so that the caller can reuse
 * it.
 */
export async function validateWithHandler(type: Definition, config: Attributes, call: Call): Promise<Reconciler | undefined> {
  const validation = type.validationOf?.(config);
  const reconciler = validation && await openIfPossible(type, config, call);
  if (!validation || !reconciler?.lifecycle.can('validate')) return reconciler;
  const { lifecycle } = reconciler;
  for (const { path, message } of await validate(lifecycle, validation.change)) {
    const steps = parsePath(path) ?? [path];
    const { attribute, name } = validation.locate((steps.includes(EVERY) ? steps.slice(0, steps.indexOf(EVERY)) : steps) as Path);
    call.fail(new DiagnosticError(`${lifecycle.name}: invalid ${name || 'value'}`, message, attribute));
  }
  return reconciler;
}

/**
 * A module may need something that the same apply creates, such as its working directory. If it still cannot start at apply, create or
 * update reports the error.
 */
async function openIfPossible(type: Definition, config: Attributes, call: Call): Promise<Reconciler | undefined> {
  try {
    return await type.handler.openConfigured(config, call);
  } catch (error) {
    if (!(error instanceof DiagnosticError) || call.signal.aborted) throw error;
    call.log('info', `${error.summary}, so validate was not run.`);
    return undefined;
  }
}
