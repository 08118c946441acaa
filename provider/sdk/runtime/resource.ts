import { Connection } from './connection';
import { BuiltLayout } from './layout';
import { reportRefinements } from './method';
import { storedValues, withRenames } from './stored';
import { validateTimeouts } from './timeouts';
import { worded, wordedCall } from './wording';
import { DiagnosticError } from '../../core/diagnostic';
import { exactId } from '../../core/escaped-id';
import { dict, JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { memoText } from '../../engine/memo';
import { mergeOver } from '../../engine/outputs';
import { isAttributes, unwrap } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { fromStored } from '../../protocol/wire/stored';
import { Definition } from '../../resources/definition';
import { ProviderContext } from '../../resources/runner';
import { typedDefinition } from '../../resources/typed/definition';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { Schema as AuthorSchema } from '../schema';

export interface BuiltDefinition extends Definition {
  readonly type: DefinedType;
  refine(config: Attributes, call: Call): Promise<void>;
}

/**
 * A typed resource that looks like a resource of any other provider: its bookkeeping is in private state, and it has a `timeouts` block.
 * `source` is the provider's address.
 */
export function builtDefinition(
  type: DefinedType, context: ProviderContext, connection: Connection, source: string, authorSchema: AuthorSchema,
): BuiltDefinition {
  const { shape } = type;
  const typed = typedDefinition(type.name, type, context);
  const layout = new BuiltLayout(shape, typed, connection);
  const { schema } = layout;
  return {
    ...typed,
    type,
    schema,
    // It plans nothing for an edit that the object already has, so `applied` may be out of date.
    valueToDelete: ({ applied, observed }) => mergeOver(applied as JsonObject, observed),
    layout,
    hasPrivateState: true,

    validate({ config }, call) {
      validateTimeouts(config, call);
      typed.validate({ config: layout.open(config) }, wordedCall(call, connection));
    },

    async refine(config, call) {
      const writeOnly = unwrap(config.write_only ?? null);
      const given = Object.entries(isAttributes(writeOnly) ? writeOnly : {}).filter(([, value]) => value !== null);
      const desired = desiredIn(shape, { ...config, ...dict(given) });
      await reportRefinements(type, authorSchema, desired, connection, call);
    },

    generateConfig: ({ state }) => typed.generateConfig({ state: layout.open(state) }),

    async upgrade({ stored, version }, call) {
      const renamed = withRenames(shape, stored) as JsonObject;
      if (version === schema.version) return { stored: renamed };
      const { desired, outputs } = storedValues(shape, stored);
      const memo = memoText({ layout: '', version: fromPlain(version), replacing: [], applied: desired, outputs });
      const upgraded = await worded(call, connection, (own) => typed.upgrade({ stored: { id: exactId(stored.id), memo }, version }, own));
      return { stored: { ...renamed, ...upgraded.stored, id: stored.id } };
    },

    async move(request, call) {
      const { stored, typeName, providerAddress, version, privateState } = request;
      // A resource of the stateful provider has all that a move needs in `memo`.
      if (typeof stored.memo === 'string') return layout.save((await worded(call, connection, (own) => typed.move(request, own))).state);
      const refuse = (cause: string): never => {
        throw new DiagnosticError(`Cannot move ${typeName} to ${type.name}`, `${cause} State is unchanged. Import the object instead.`);
      };
      if (!`/${providerAddress}`.endsWith(`/${source}`)) refuse('It belongs to another provider.');
      if (version !== schema.version) refuse(`It is stored in version ${version}, and the new type has version ${schema.version}.`);
      return { state: fromStored(withRenames(shape, stored) as JsonObject, schema), privateState };
    },

    import: async ({ id }, call) => layout.save((await worded(call, connection, (own) => typed.import({ id: exactId(id) }, own))).state),
  };
}
