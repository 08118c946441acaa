import { resolve } from 'node:path';
import { SCRIPT_NAMES } from './schema';
import { realConfig, sameConfig } from './config';
import { DiagnosticError } from '../../core/diagnostic';
import { JsonObject } from '../../core/json';
import { OWN_CODE_OPTIONS } from '../../engine/advice';
import { OBJECT } from '../../engine/kinds';
import { Identity, identityOf } from '../../engine/ownership/likeness';
import { Reconciler } from '../../engine/reconciler';
import { UniverseResourceHandler } from '../../handlers/universe';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { openReconciler, ProviderContext } from '../runner';

export interface UniverseContext extends ProviderContext {
  /** The provider's arguments, as Terraform gave them. */
  arguments: Attributes;
}

/** `executor`, `script` and `id_key`. An empty one is not set. */
export function scriptArguments(typeName: string, resource: Attributes, provider: Attributes): string[] {
  return SCRIPT_NAMES.map((name) => {
    const value = resource[name] || provider[name];
    if (typeof value === 'string' && value !== '') return value;
    throw new DiagnosticError(`${typeName} has no ${name}`, `Set ${name} on the resource or on its provider. It has no default.`, [name]);
  });
}

export function checkIdKey({ id_key: key }: Attributes): void {
  if (typeof key !== 'string' || key === '' || !/^\s*$|[=\0]/.test(key)) return;
  throw new DiagnosticError(
    'The id_key cannot name a variable',
    'The script gets the ID in an environment variable of that name, so id_key must not be blank or contain "=" or a NUL. Choose another.',
    ['id_key'],
  );
}

/** A script is given only the ID of an object to find it by. */
export function scriptIdentity(typeName: string, resource: Attributes, context: UniverseContext): Identity {
  const exec = scriptArguments(typeName, resource, context.arguments);
  return { ...identityOf({ handler: { exec } }, context.settings, typeName), canRead: false, isKeyedById: true };
}

/** Opens a resource's script. The outputs of its objects are `{ id, config }`, where `config` is what the script printed. */
export function openScript(typeName: string, resource: Attributes, context: UniverseContext, call: Call): Promise<Reconciler> {
  const [executor, script, idKey] = scriptArguments(typeName, resource, context.arguments);
  const spec = { exec: [executor, resolve(script)], environment: { executor, script }, id_key: idKey };
  const handlerFor: ProviderContext['handlerFor'] = (_settings, resolver) => new UniverseResourceHandler(spec, {}, resolver);
  const missingOptions = [...OWN_CODE_OPTIONS, 'timeoutSeconds' as const];
  return openReconciler({ settings: { handler: spec }, kind: OBJECT, typeName, missingOptions }, { handlerFor, ...context }, call, {
    identity: scriptIdentity(typeName, resource, context),
    compare(applied, outputs) {
      const real = realConfig(outputs as JsonObject, applied as JsonObject, idKey) as JsonObject;
      return sameConfig(real, applied as JsonObject) ? [] : [{ path: [], real, desired: applied }];
    },
  });
}
