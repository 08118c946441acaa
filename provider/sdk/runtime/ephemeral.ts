import { Block, checkedSettings } from './block';
import { Connection } from './connection';
import { RawContext } from './method';
import { HAS_TIMEOUT, worded } from './wording';
import { EphemeralResourceDefinition } from '../ephemeral-resource';
import { messageOf } from '../../core/diagnostic';
import { JsonObject, mapValues } from '../../core/json';
import { TIMEOUT_RULE } from '../../settings/options';
import { ConfigRequest } from '../../protocol/messages';
import { Call, EphemeralResource, Lease } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { Leases } from '../../resources/leases';
import { argumentsAndResultsOf } from '../../resources/typed/schema';

const DEFAULT_RENEW_SECONDS = 60;

export class BuiltEphemeralResource implements EphemeralResource {
  public readonly schema: Schema;
  public readonly leases = new Leases();
  private readonly block: Block;

  public constructor(
    name: string,
    key: string,
    private readonly definition: EphemeralResourceDefinition,
    private readonly connection: Connection,
  ) {
    const form = { required: 'open', optionalMethods: ['renew', 'close'], options: ['schema', 'renewAfterSeconds'] };
    const settings = checkedSettings(key, definition, { kind: 'ephemeralResource', ...form });
    const { renew, renewAfterSeconds: seconds } = definition;
    if (seconds !== undefined && !renew) throw new Error('It has renewAfterSeconds but no renew. Add renew, or remove the option.');
    if (seconds !== undefined && !(typeof seconds === 'number' && TIMEOUT_RULE.holds(seconds))) {
      throw new Error(`Its renewAfterSeconds must be ${TIMEOUT_RULE.expectation}.`);
    }
    this.block = new Block(`ephemeral.${name}`, definition, settings, 'open', connection);
    this.schema = this.block.schemaWith(mapValues(argumentsAndResultsOf(this.block.type.shape), (attribute) =>
      (attribute.optional || attribute.required ? attribute : { ...attribute, sensitive: true })));
  }

  public async validate({ config }: ConfigRequest, call: Call): Promise<void> {
    await worded(call, this.connection, (own) => this.block.validate(config, own));
  }

  /** The result is not redacted: it never reaches state, and may rightly hold a secret, as a connection string does. */
  public open({ config }: ConfigRequest, call: Call): Promise<Lease & { result: Attributes }> {
    return worded(call, this.connection, async (own) => {
      const opened: { outputs?: unknown; json?: JsonObject; lease?: Lease } = {};
      // Take the lease immediately, so that the value is closed even if open has timed out or the value does not fit the schema.
      const method = async (context: RawContext): Promise<unknown> => {
        opened.outputs = await this.definition.open(context);
        opened.lease = this.lease(config, opened, own);
        return opened.outputs;
      };
      // Discard the log: it is written before the value is known, so the value could not be redacted from it.
      const { result } = await this.block.run(config, { name: 'open', method, log: () => undefined }, own);
      opened.json = { result };
      return { ...opened.lease as Lease, result: this.block.attributesFor(config, result) };
    }, HAS_TIMEOUT);
  }

  public renew(lease: Lease): Promise<Lease> {
    return this.leases.renew(lease);
  }

  public close(lease: Lease): Promise<void> {
    return this.leases.close(lease);
  }

  private lease(config: Attributes, opened: { outputs?: unknown; json?: JsonObject }, call: Call): Lease {
    const { definition, block, connection } = this;
    const run = async (name: 'renew' | 'close', signal: AbortSignal): Promise<void> => {
      if (!definition[name]) return;
      const method = async (context: RawContext): Promise<void> => {
        await definition[name]?.({ ...context, outputs: opened.outputs });
      };
      const request = { name, method, secretOutputs: opened.json };
      await worded({ ...call, signal }, connection, (own) => block.run(config, request, own), HAS_TIMEOUT);
    };
    return this.leases.add({
      renewAfterSeconds: definition.renew && (definition.renewAfterSeconds ?? DEFAULT_RENEW_SECONDS),
      renew: () => run('renew', call.signal),
      close: () => run('close', new AbortController().signal),
      logFailure: (error) => call.log('warn', messageOf(error)),
    });
  }
}
