import { Connection } from './connection';
import { hasIdentity, objectNamedBy } from './identity';
import { Ids } from './ids';
import { BuiltLayout } from './layout';
import { reportRefinements } from './method';
import { converted, converterFor, isFrom, moveError } from './move';
import { inward, outward } from './names';
import { storedValues, valueToDelete, withRenames } from './stored';
import { validateTimeouts } from './timeouts';
import { worded, wordedCall } from './wording';
import { exactId } from '../../core/escaped-id';
import { dict, idText, JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { Lifecycle } from '../../engine/lifecycle';
import { memoText, parseMemo } from '../../engine/memo';
import { isAttributes, unwrap } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, Value } from '../../protocol/value';
import { fromStored } from '../../protocol/wire/stored';
import { Definition } from '../../resources/definition';
import { ProviderContext } from '../../resources/runner';
import { typedDefinition } from '../../resources/typed/definition';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { ResourceDefinition } from '../resource';

export interface BuiltDefinition extends Definition {
  readonly type: DefinedType;
  refine(config: Attributes, call: Call): Promise<void>;
}

/**
 * A typed resource that looks like a resource of any other provider: its bookkeeping is in private state, and it has a `timeouts` block.
 * `source` is the provider's address.
 */
export function builtDefinition(
  type: DefinedType, context: ProviderContext, connection: Connection, source: string, resource: ResourceDefinition,
): BuiltDefinition {
  const { shape } = type;
  const typed = typedDefinition(type.name, type, context);
  const ids = new Ids(type, resource);
  const layout = new BuiltLayout(shape, typed, connection, ids, resource);
  const { schema } = layout;
  const innerNames = Object.keys(inward(shape, schema.attributes));
  /** From stored attributes under today's inner names. The ID's attribute may have had another type. */
  const shown = (stored: JsonObject, id: Value): JsonObject =>
    ({ ...outward(shape, dict(innerNames.map((name) => [name, stored[name] ?? null]))), ...ids.show(id) as JsonObject });
  return {
    ...typed,
    type,
    schema,
    valueToDelete: (object) => valueToDelete(shape, object),
    layout,
    hasIdentity: hasIdentity(resource),
    hasPrivateState: true,

    validate({ config }, call) {
      validateTimeouts(config, call, layout.timeouts);
      typed.validate({ config: layout.open(config) }, wordedCall(call, connection));
    },

    async refine(config, call) {
      const writeOnly = unwrap(config.write_only ?? null);
      const given = Object.entries(isAttributes(writeOnly) ? writeOnly : {}).filter(([, value]) => value !== null);
      const desired = desiredIn(shape, { ...config, ...dict(given) });
      await reportRefinements(type, resource.schema, desired, connection, call);
    },

    generateConfig: ({ state }) => ({ config: outward(shape, typed.generateConfig({ state: layout.open(state) }).config) }),

    async upgrade({ stored: given, version }, call) {
      const stored = inward(shape, given);
      const renamed = withRenames(shape, stored) as JsonObject;
      const id = ids.in(renamed);
      if (version === schema.version) return { stored: shown(renamed, id) };
      const { desired, outputs } = storedValues(shape, stored);
      const memo = memoText({ layout: '', version: fromPlain(version), replacing: [], applied: desired, outputs });
      // An earlier version may have had an `id` attribute that this one lacks, or the reverse.
      const request = { stored: { id: exactId(idText(given.id)) ?? String(id ?? ''), memo }, version };
      const upgraded = (await worded(call, connection, (own) => typed.upgrade(request, own))).stored;
      return { stored: shown({ ...renamed, ...upgraded }, upgraded.id || null) };
    },

    move: (request, call) => worded(call, connection, async (own) => {
      const { stored, version, privateState } = request;
      const refuse = (cause: string): never => {
        throw moveError(request, type.name, cause);
      };
      const convert = converterFor(request, type.name, resource.moveFrom);
      if (convert) {
        const state = layout.outer(await converted(request, type, convert));
        return layout.open(state).id === null ? refuse(`The provider's moveFrom gave no valid ${ids.source}.`) : { state };
      }
      const isOwn = isFrom(request, source);
      // A resource of the stateful provider has all that a move needs in `memo`.
      if (!isOwn && parseMemo(String(stored.memo))) return layout.save((await typed.move(request, own)).state);
      const advice = 'Import the object instead, or ask the provider\'s author to add the type to moveFrom.';
      if (!isOwn) refuse(`It belongs to another provider. ${advice}`);
      const versions = `It is stored in version ${version}, and the new type has version ${schema.version}.`;
      if (version !== schema.version) refuse(`${versions} ${advice}`);
      const renamed = withRenames(shape, inward(shape, stored)) as JsonObject;
      return { state: fromStored(shown(renamed, ids.in(renamed)), schema), privateState };
    }),

    import: ({ id: given, identity }, call) => worded(call, connection, async (own) => {
      const open = async (): Promise<Lifecycle> => (await typed.handler.openConfigured({}, own)).lifecycle;
      const { id, known } = identity ? await objectNamedBy(identity, type, ids, open) : { id: exactId(given), known: ids.valuesIn(given) };
      return layout.save((await typed.import({ id }, own, known)).state);
    }),
  };
}
