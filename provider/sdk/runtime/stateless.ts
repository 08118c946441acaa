import { randomUUID } from 'node:crypto';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { Json } from '../../core/json';
import { Lifecycle } from '../../engine/lifecycle';
import { refuseAltered } from '../../engine/withheld';
import { GONE, Request } from '../../handlers/handler';
import { isKnown } from '../../protocol/convert';
import { Action, Call, DataSource, EphemeralResource } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';

/* The one data source, ephemeral resource and action. Each serves a `Block`, which has either commands or an author's methods. */

/** The event that the engine runs each method as. */
export const EVENTS = { read: 'read', open: 'read', renew: 'update', close: 'delete', invoke: 'update' } as const;

export type Method = keyof typeof EVENTS;

const DEFAULT_RENEW_SECONDS = 60;

/** The value of an ephemeral resource, from open to close. */
export interface OpenValue {
  json: Json;
  /** What an author's `open` returned, which need not be JSON. */
  outputs?: unknown;
  /** Makes sure that the value is closed, even if open then times out or its result is refused. */
  hold(): void;
}

/** One call of a method. */
export interface Step {
  readonly method: Method;
  readonly config: Attributes;
  readonly signal: AbortSignal;
  readonly value?: OpenValue;
  /** Takes redacted text. Default: Terraform's log. */
  log?(text: string): void;
}

/** The definition of a block that has no state. */
export interface Block extends Pick<DataSource, 'schema' | 'validate'> {
  /** Gives `work` a lifecycle whose only event is that of the step's method, and the request for that event. */
  run<T>(step: Step, call: Call, work: (lifecycle: Lifecycle, request: Request) => Promise<T>): Promise<T>;
}

export interface BlockWithResult extends Block {
  /** The part of a result that Terraform is given. Default: all of it. */
  shown?(result: Json): Json;
  attributesFor(config: Attributes, result: Json): Attributes;
}

export interface EphemeralBlock extends BlockWithResult {
  /** Gives `undefined` if the value is never renewed. */
  renewal(config: Attributes): { readonly afterSeconds?: number } | undefined;
}

export interface LeasedResource extends EphemeralResource {
  /** Closes what Terraform left open, as it does when a run fails or is stopped. */
  closeAll(): Promise<void>;
}

export function dataSourceOf(block: BlockWithResult): DataSource {
  return {
    schema: block.schema,
    validate: block.validate,
    read: ({ config }, call) => block.run({ method: 'read', config, signal: call.signal }, call, async (lifecycle, request) => {
      const result = await lifecycle.read(request);
      if (result === GONE) {
        throw new DiagnosticError(`${lifecycle.name}: no such object`, 'Read found nothing for these arguments. Check their values.');
      }
      refuseAltered(lifecycle, block.shown?.(result) ?? result);
      return { state: block.attributesFor(config, result) };
    }),
  };
}

/** Open values stay in memory. Terraform gets only a random key for each. */
export function ephemeralResourceOf(block: EphemeralBlock): LeasedResource {
  const leases = new Map<string, { config: Attributes; call: Call; value: OpenValue; renewAfterSeconds?: number }>();
  async function close(key: string, call: Call): Promise<void> {
    const lease = leases.get(key);
    if (!lease) return;
    leases.delete(key);
    // It has a signal of its own, because it must work after the run was stopped, too.
    const step: Step = { method: 'close', config: lease.config, value: lease.value, signal: new AbortController().signal };
    await block.run(step, call, async (lifecycle, request) => lifecycle.can('delete') && lifecycle.delete(request));
  }
  return {
    schema: block.schema,
    validate: block.validate,
    async open({ config }, call) {
      const key = randomUUID();
      const renewal = block.renewal(config);
      const renewAfterSeconds = renewal && (renewal.afterSeconds ?? DEFAULT_RENEW_SECONDS);
      const value: OpenValue = { json: null, hold: () => leases.set(key, { config, call, value, renewAfterSeconds }) };
      // Discard the log: it is written before the value is known, so the value could not be redacted from it.
      return block.run({ method: 'open', config, value, signal: call.signal, log: () => undefined }, call, async (lifecycle, request) => {
        // The value is not redacted: it never reaches state, and may rightly hold a secret, as a connection string does.
        value.json = await lifecycle.ask('read', request, (reply = null) => reply);
        value.hold();
        return { key, renewAfterSeconds, result: block.attributesFor(config, value.json) };
      });
    },
    async renew({ key }, call) {
      const lease = leases.get(key);
      if (lease?.renewAfterSeconds === undefined) return { key };
      const { config, value, renewAfterSeconds } = lease;
      const { signal } = call;
      await block.run({ method: 'renew', config, value, signal }, call, (lifecycle, request) => lifecycle.change('update', request));
      return { key, renewAfterSeconds };
    },
    close: ({ key }, call) => close(key, call),
    async closeAll() {
      // No call of Terraform's is left to report a failure to.
      await Promise.all([...leases].map(([key, { call }]) => close(key, call).catch((error) => call.log('warn', messageOf(error)))));
    },
  };
}

/** An action's log is Terraform's progress. */
export function actionOf(block: Block): Action {
  return {
    schema: block.schema,
    validate: block.validate,
    async invoke({ config }, call, progress) {
      const log = (text: string): void => text.match(/[^\r\n]+/g)?.forEach((line) => progress(line));
      const step: Step = { method: 'invoke', config, signal: call.signal, log };
      await block.run(step, call, (lifecycle, request) => lifecycle.change('update', request));
    },
  };
}

export function refuseUnknown(name: string, config: Attributes): void {
  if (isKnown(config)) return;
  throw new DiagnosticError(`${name}: an argument is not known yet`, 'First apply the resources that the argument refers to, with '
    + '-target.');
}
