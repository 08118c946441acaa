import { setImmediate as nextTurn } from 'node:timers/promises';
import { runAs } from './guard';
import { Reporting, WarnedBlock } from './reporting';
import { Secrets } from './secrets';
import { retriesFor } from '../../process/retry';
import { DEFAULT_TIMEOUT_SECONDS } from '../../settings/command';
import { dict, isJsonObject, Json } from '../../core/json';
import { fromPlain, toPlain } from '../../core/json-plain';
import { HANDLER_METHODS } from '../../settings/method-table';
import { Event, Settings } from '../../settings/settings';
import { onAbort, untilAbort } from '../../process/abort';
import { cancelled, ProcessError } from '../../process/process-error';
import { GRACE_MS } from '../../process/process-tree';
import { withTimeLimit } from '../../process/time-limit';
import { contextOf } from '../commands';
import { asHandlerError, Attempt, firstLine, Handler, HandlerError, idOf, Reply, Request } from '../handler';
import { describeForUser, idAsOutputs, reportedBy } from '../thrown';
import { replyOf, reportedIn } from '../worker/handler';

export type Methods = Readonly<Record<string, ((context: object) => unknown) | undefined>>;

/** Gives methods their `client`. */
export interface ClientSource {
  /** Whether the provider block is wholly known. */
  readonly isKnown: boolean;
  readonly secrets: Secrets;
  client(): Promise<unknown>;
}

type Outcome = { readonly result: unknown } | { readonly error: unknown };

const SUBJECT = 'The provider';
const FIX = 'Fix the cause, then try again.';

export function unknownConfigError(): HandlerError {
  return new HandlerError('The provider block has a value that is not known until apply, and the provider has to connect now', {
    fix: 'First apply the resources that the value comes from, with -target. For a data source, you can list them in depends_on instead.',
    final: true,
    notStarted: true,
  });
}

/** Wraps a handler so that it redacts the secrets of the provider block, and refuses to run while that block is unknown. */
export function withConnection(handler: Handler, source: ClientSource): Handler {
  return {
    prepare: handler.prepare?.bind(handler),
    can: (event) => handler.can(event),
    retries: (event) => handler.retries(event),
    async call(event, request, attempt): Promise<Reply> {
      if (!source.isKnown) throw unknownConfigError();
      source.secrets.addTo(attempt.redactor);
      return handler.call(event, request, attempt);
    },
  };
}

/** Calls methods with the contract of a module, but in this process, and with `client` in their context. */
export class InProcessHandler implements Handler {
  private readonly warnings = new Set<string>();

  /** With `outputNames`, create and update can report only those keys and `id`. */
  public constructor(
    private readonly methods: Methods,
    private readonly source: ClientSource,
    private readonly settings: Settings,
    private readonly outputNames?: readonly string[],
    private readonly block?: WarnedBlock,
  ) {}

  public can(event: Event): boolean {
    return this.methodFor(event) !== undefined;
  }

  public createsByUpdate(): boolean {
    return this.methodFor('create') === this.methodFor('update');
  }

  public retries(event: Event): number {
    return retriesFor(event, this.settings.retries);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    if (!this.source.isKnown) throw unknownConfigError();
    if (attempt.signal.aborted) throw asHandlerError(SUBJECT, cancelled(false), attempt);
    const reporting = new Reporting(attempt, this.source.secrets, this.warnings, this.block);
    const seconds = this.settings.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS;
    return runAs(reporting, () => withTimeLimit(seconds, attempt.signal, async (signal) => {
      const client = await this.connect(signal, attempt);
      const context = { ...fieldsOf(event, request), environment: {}, secrets: {}, client, signal, ...reporting.context };
      const outcome = await settle(async () => this.methodFor(event)?.call(this.methods, context), signal);
      // Node reports an unhandled rejection at the end of this turn, and it belongs to this call.
      await nextTurn();
      reporting.end(outcome && 'result' in outcome ? outcome.result : undefined);
      return this.replyTo(event, outcome, signal, attempt);
    }));
  }

  private methodFor(event: Event): Methods[string] {
    return event === 'create' ? this.methods.create ?? this.methods.update : this.methods[HANDLER_METHODS[event].moduleMethod];
  }

  private async connect(signal: AbortSignal, attempt: Attempt): Promise<unknown> {
    const connecting = this.source.client();
    await untilAbort(connecting, signal);
    if (signal.aborted) throw asHandlerError('The provider\'s configure', signal.reason as ProcessError, attempt, { notStarted: true });
    // The cause has been reported at the provider block, and Terraform makes no call after that.
    return connecting.catch(() => {
      throw new HandlerError('The provider could not be configured', { fix: 'Check the provider block.', final: true, notStarted: true });
    });
  }

  private replyTo(event: Event, outcome: Outcome | undefined, signal: AbortSignal, attempt: Attempt): Reply {
    const reported = (given: Json): Json | undefined => reportedIn({ outputs: this.declared(given) }, idOf(given));
    const outputs = (): Json | undefined =>
      outcome && reported(reportedBy('error' in outcome ? outcome.error : { outputs: outcome.result }));
    // A method that has not stopped cannot be killed, and another attempt would overlap it.
    if (signal.aborted || !outcome) {
      throw asHandlerError(SUBJECT, signal.reason as ProcessError, attempt, { outputs: outputs(), final: !outcome });
    }
    if ('error' in outcome) {
      throw new HandlerError(`${SUBJECT} failed: ${firstLine(describeForUser(outcome.error), attempt)}`, { fix: FIX, outputs: outputs() });
    }
    const { returns } = HANDLER_METHODS[event];
    let result: Json | undefined;
    try {
      result = outcome.result === undefined || returns === 'nothing' ? undefined : fromPlain(outcome.result);
    } catch (error) {
      const details = { fix: FIX, outputs: idAsOutputs(outcome.result), done: true, final: true };
      const cause = firstLine(describeForUser(error), attempt);
      throw new HandlerError(`${SUBJECT} failed: what ${event} returned is not JSON: ${cause}`, details);
    }
    return replyOf(event, returns === 'outputs' ? this.declared(result ?? null) : result, SUBJECT);
  }

  /** Drops outputs that are not attributes. Only attributes are certain to reach delete, so other outputs must not appear to be stored. */
  private declared(outputs: Json): Json {
    const { outputNames } = this;
    if (!outputNames || !isJsonObject(outputs)) return outputs;
    return dict(Object.entries(outputs).filter(([key]) => ['id', '$clear', ...outputNames].includes(key)));
  }
}

function fieldsOf(event: Event, request: Request): object {
  const { event: _event, ...fields } = contextOf(event, request);
  const given = Object.entries(fields).filter(([name, value]) => value !== null || name === 'desired' || name === 'value');
  const { idempotencyKey } = request;
  return { ...Object.fromEntries(given.map(([name, value]) => [name, toPlain(value)])), ...idempotencyKey && { idempotencyKey } };
}

/** Gives `undefined` if the work has not ended a while after the signal. */
function settle(work: () => Promise<unknown>, signal: AbortSignal): Promise<Outcome | undefined> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const stopListening = onAbort(signal, () => {
      timer = setTimeout(() => resolve(undefined), GRACE_MS);
    });
    void work().then((result) => resolve({ result }), (error: unknown) => resolve({ error })).finally(() => {
      stopListening();
      clearTimeout(timer);
    });
  });
}
