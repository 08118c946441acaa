import { afterSuccess, asHandlerError, Attempt, GONE, Handler, onlyId, Reply, Request } from './handler';
import { overLimit, PRINT_ALLOWANCE, printedJson, printedText } from './printed';
import { retriesFor } from '../process/retry';
import { orElse } from '../core/or-else';
import { CommandSpec, DEFAULT_GONE_EXIT_CODES } from '../settings/command';
import { dict, Json } from '../core/json';
import { writeJson } from '../core/json-write';
import { HANDLER_METHODS } from '../settings/method-table';
import { COMMAND_ATTRIBUTES, Event, Settings } from '../settings/settings';
import { couldNotRunProgram } from '../process/exit-failure';
import { idInOutput } from '../process/output-file';
import { ProcessError } from '../process/process-error';
import { run } from '../process/run';
import { CommandResolver, withDefaults } from './command-resolver';

/** How values pass to and from commands. */
export interface Format {
  /** Raw text in place of JSON. */
  readonly raw: boolean;
  /** Whether create and update can write to `$STATEFUL_OUTPUT`. */
  readonly outputs: boolean;
  readonly limit: number;
}

/** A command for each event, under the contract in `docs/reference/contract.md`. */
export class CommandsHandler implements Handler {
  public constructor(private readonly settings: Settings, private readonly resolver: CommandResolver, private readonly format: Format) {}

  public can(event: Event): boolean {
    return this.commandFor(event) !== undefined;
  }

  public createsByUpdate(): boolean {
    return this.settings.on_create === undefined;
  }

  public retries(event: Event): number {
    return retriesFor(event, this.settings.retries, this.commandFor(event)?.retries);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    const { raw, outputs, limit } = this.format;
    const { returns, isBasic } = HANDLER_METHODS[event];
    const name = request.alias ?? event;
    const spec = withDefaults(this.commandFor(event) ?? {}, this.settings);
    const { failure, stdout, output } = await run(this.resolver.command(spec), {
      input: raw ? String(request.desired) : writeJson(request.desired),
      variables: {
        STATEFUL_EVENT: name,
        ...request.id !== undefined && { STATEFUL_ID: request.id },
        ...request.idempotencyKey !== undefined && { STATEFUL_IDEMPOTENCY_KEY: request.idempotencyKey },
      },
      files: { STATEFUL_CONTEXT: writeJson(contextOf(name, request)) },
      outputFile: outputs && returns === 'outputs' ? 'STATEFUL_OUTPUT' : undefined,
      captureStdout: returns === 'value',
      maxBytes: limit * PRINT_ALLOWANCE,
      ...attempt,
    });
    const written = (): Json | undefined =>
      (printedText(output).trim() === '' ? undefined : printedJson(output, '$STATEFUL_OUTPUT', limit, attempt));
    const findId = (): Json | undefined => idInOutput(output);

    // Codes 126 and 127 say that the check itself is broken, which waiting will not fix.
    if (returns === 'boolean' && (!failure || (failure.kind === 'exit' && !exitedWith(failure, [126, 127])))) return !failure;
    if (!failure) {
      if (returns !== 'value') return afterSuccess(written, findId);
      if (!isBasic && printedText(stdout).trim() === '') return undefined;
      return raw ? printedText(stdout) : printedJson(stdout, 'standard output', limit, attempt);
    }
    const goneExitCodes = spec.gone_exit_codes ?? DEFAULT_GONE_EXIT_CODES;
    if ((event === 'read' || event === 'delete') && exitedWith(failure, goneExitCodes)) return GONE;
    if (failure.kind === 'overflow') throw overLimit(limit, onlyId(findId()));
    throw asHandlerError('The command', failure, attempt, {
      // A failed command may have written half of its outputs; its own failure is the one to report.
      outputs: orElse(undefined, written) ?? onlyId(findId()),
      goneExitCodes: failure.kind === 'exit' && !couldNotRunProgram(failure) ? goneExitCodes : undefined,
    });
  }

  private commandFor(event: Event): CommandSpec | undefined {
    return this.settings[COMMAND_ATTRIBUTES[event]] ?? (event === 'create' ? this.settings.on_update : undefined);
  }
}

export function contextOf(event: string, { id, desired, previous = null, outputs = dict(), fields }: Request): Record<string, Json> {
  return dict<Json>(Object.entries({ event, id: id ?? null, desired, previous, outputs, ...fields }));
}

function exitedWith(failure: ProcessError, codes: readonly number[]): boolean {
  return failure.kind === 'exit' && failure.exitCode !== undefined && codes.includes(failure.exitCode);
}
