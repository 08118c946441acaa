import { DefinedType } from './definitions';
import { locateFault } from './fault-location';
import { configFor } from './generate-config';
import { refuseGeneratedFiles } from './generated-files';
import { constructIn, TypedHandler } from './handler';
import { checkOrigin } from './module-origin';
import { movedState } from './move';
import { TypedOutputGuard } from './output-guard';
import { desiredIn, planCreate } from './plan';
import { TypedPlanner } from './planner';
import { recoverableType } from './recovery';
import { resourceSchema } from './schema';
import { TypedCodec, TypedMemo } from './state';
import { withConstruct } from './stored-settings';
import { StateUpgrader } from './upgrade';
import { validateConfig } from './validate';
import { dict, JsonObject } from '../../core/json';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { parseMemo } from '../../engine/memo';
import { isKnown } from '../../protocol/convert';
import { ImportRequest, MoveRequest, StateResult, UpgradeRequest, UpgradeResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { fromStored } from '../../protocol/wire/stored';
import { Definition } from '../definition';
import { mayValidate } from '../handler-validation';
import { Recovery } from '../recovery';
import { ProviderContext } from '../runner';

export interface TypedDefinition extends Definition {
  readonly codec: TypedCodec;
  readonly generateConfig: NonNullable<Definition['generateConfig']>;
  upgrade(request: UpgradeRequest, call: Call): Promise<UpgradeResult>;
  /** `known` has the values that the import gives besides the ID. */
  import(request: ImportRequest, call: Call, known?: JsonObject): Promise<StateResult>;
  move(request: MoveRequest, call: Call): Promise<StateResult>;
}

/** A resource type whose attributes come from a JSON Schema. */
export function typedDefinition(typeName: string, type: DefinedType, context: ProviderContext): TypedDefinition {
  const schema = resourceSchema(type);
  const handler = new TypedHandler(typeName, type, context);
  const { settings } = handler;
  const codec = new TypedCodec(type, () => (context.isBuilt ? undefined : settings.stored), () => handler.codeChanges.current);
  const upgrader = new StateUpgrader(type, codec);
  const planner = new TypedPlanner(type, handler, codec, upgrader, context);

  const upgrade: TypedDefinition['upgrade'] = async ({ stored }, call) => {
    const memo = parseMemo(String(stored.memo)) as TypedMemo | undefined;
    checkOrigin(handler.nameOf(stored), String(stored.id), memo?.broughtBy, type);
    return { stored: await upgrader.upgrade(stored, handler.nameOf(stored), () => handler.openConfigured(stored, call)) };
  };

  return {
    context,
    schema,
    handler,
    codec,
    planner,
    validate: ({ config }, call) => validateConfig(type, config, call, MAX_VALUE_BYTES),
    hasIdentity: true,
    guard: new TypedOutputGuard(type, codec, (state) => handler.nameOf(state)),
    recovery: new Recovery(recoverableType(typeName, type, (state) => withConstruct(settings.current(), constructIn(state))), context),
    generateConfig: ({ state }) => ({ config: configFor(type.shape, schema, state) }),
    upgrade,
    async move(request, call) {
      const { stored } = await upgrade({ stored: movedState(request, typeName, type.shape), version: 0 }, call);
      return { state: fromStored(stored, schema) };
    },
    async import({ id, identity }, call, known = dict()) {
      refuseGeneratedFiles(typeName);
      const found = await (await handler.openConfigured({}, call)).find(id, known);
      // Constructs import by ID and set `construct`. Generated configuration imports by identity and does not.
      const construct = identity ? null : type.settings.construct ?? null;
      return { state: codec.encodeRefreshed({ construct }, { ...found, origin: 'imported', ownsUnset: true, isInferred: true }) };
    },
    validationOf(config) {
      const isReady = settings.areKnown && isKnown([desiredIn(type.shape, config), config.write_only ?? null]);
      if (!isReady || !mayValidate(settings.current(), context)) return undefined;
      const change = planner.changeFor(planCreate(type.shape, config), config);
      return { change, locate: (path) => locateFault(type, path, () => path[0] in (change.writeOnly ?? {})) };
    },
  };
}
