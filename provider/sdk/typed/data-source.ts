import { DefinedType } from './definitions';
import { typedTarget } from './open';
import { dataSourceSchema } from './schema';
import { TypeSettings } from './stored-settings';
import { attributesOf, desiredOf } from './values';
import { JsonObject, record } from '../../core/json';
import { DiagnosticError } from '../../core/diagnostic';
import { openLifecycle } from '../../engine/open';
import { GONE } from '../../handlers/handler';
import { toJson } from '../../protocol/convert';
import { ConfigRequest, StateResult } from '../../protocol/messages';
import { Call, DataSource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { ProviderContext, runnerFor } from '../runner';

/** Reads an object of a defined type, by its ID or by whichever attributes the handler finds it with. */
export class TypedDataSource implements DataSource {
  public readonly schema: Schema;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly context: ProviderContext) {
    this.schema = dataSourceSchema(type);
  }

  public validate({ config }: ConfigRequest): void {
    if (Object.values(config).some((value) => value !== null)) return;
    throw new DiagnosticError('Nothing says which object to read', 'Set id, or the attributes that the handler finds an object by.');
  }

  public async read({ config }: ConfigRequest, call: Call): Promise<StateResult> {
    const { shape } = this.type;
    const target = typedTarget(`data.${this.typeName}`, this.type, { settings: new TypeSettings(this.type, this.context).current() });
    const lifecycle = await openLifecycle(target, runnerFor(call, this.context)).prepare();
    const id = config.id === null ? undefined : String(config.id);
    if (!lifecycle.can('read')) throw new DiagnosticError(`${lifecycle.name} cannot be read`, 'The type\'s handler has no read. Add one.');
    const real = await lifecycle.read({ id, desired: toJson(desiredOf(shape, config)) });
    if (real === GONE) {
      const which = id === undefined ? 'these attributes' : `the ID "${id}"`;
      throw new DiagnosticError(`${lifecycle.name}: no such object`, `Read says that there is no object with ${which}.`);
    }
    const foundId = (real as JsonObject).id ?? null;
    const state = {
      ...attributesOf(shape, real, () => null) as Attributes,
      id: foundId === null ? null : String(foundId),
      ...record(Object.entries(config).filter(([, value]) => value !== null)),
    };
    return { state };
  }
}
