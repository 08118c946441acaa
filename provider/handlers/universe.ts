import { asHandlerError, Attempt, GONE, Handler, HandlerError, Reply, Request, withDetails } from './handler';
import { excerptOf, overLimit, PRINT_ALLOWANCE, printedJson, printedText } from './printed';
import { retriesFor } from '../process/retry';
import { orElse } from '../core/or-else';
import { HandlerSpec, OptionsSpec } from '../settings/command';
import { dict, idText, isJsonObject, Json, JsonObject } from '../core/json';
import { writeJson } from '../core/json-write';
import { MAX_VALUE_BYTES } from '../core/limits';
import { HANDLER_METHODS } from '../settings/method-table';
import { Event, Settings } from '../settings/settings';
import { Program } from '../process/program';
import { run } from '../process/run';
import { CommandResolver, withDefaults } from './command-resolver';

/** A top-level key that starts with `@` is computed by the script. It is sent and stored, but never compared. */
export function isComputedKey(key: string | number): boolean {
  return String(key).startsWith('@');
}

/** The part of an object's value that is compared. */
export function compared(value: Json, { handler }: Settings): Json {
  return handler?.protocol === 'universe' ? withoutComputedKeys(value) : value;
}

export function withoutComputedKeys(value: Json): Json {
  return isJsonObject(value) ? dict(Object.entries(value).filter(([key]) => !isComputedKey(key))) : value;
}

/** One script for every event, as terraform-provider-universe calls it; see `docs/reference/universe.md`. */
export class UniverseHandler implements Handler {
  private readonly idKey: string;

  public constructor(
    private readonly spec: HandlerSpec,
    private readonly defaults: OptionsSpec,
    private readonly resolver: CommandResolver,
  ) {
    this.idKey = spec.id_key ?? 'id';
  }

  public can(event: Event): boolean {
    return HANDLER_METHODS[event].isBasic;
  }

  public retries(event: Event): number {
    return retriesFor(event, this.defaults.retries, this.spec.retries);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    if (event === 'read' && !await this.exists(request, attempt)) return GONE;
    const stdout = await this.run(event, request, attempt);
    if (event === 'delete') return undefined;
    if (event === 'create') return this.created(stdout, attempt);

    const printed = printedObject(stdout, attempt);
    const id = (event === 'update' ? idText(printed[this.idKey]) : undefined) ?? request.id ?? '';
    // A script may leave the ID out, which is no drift even where the value holds it.
    const sent = isJsonObject(request.desired) ? request.desired[this.idKey] : undefined;
    if (sent !== undefined) printed[this.idKey] ??= sent;
    return this.report(event, printed, id);
  }

  /** Builds a reply from the object that the script printed and its ID. */
  protected report(event: Event, printed: JsonObject, id: string): JsonObject {
    return event === 'read' ? printed : dict([...Object.entries(printed), ['id', id]]);
  }

  private created(stdout: Buffer, attempt: Attempt): JsonObject {
    try {
      const reply = this.withPrintedId('create', stdout, attempt);
      if (reply) return reply;
      throw new HandlerError(`The script printed no ID under the key "${this.idKey}"`, {
        fix: 'Print the ID there as a string, or correct id_key (idKey).',
      });
    } catch (error) {
      // Without an ID, delete cannot reach the object, and a second attempt would make another.
      throw withDetails(error, { final: true });
    }
  }

  private async exists(request: Request, attempt: Attempt): Promise<boolean> {
    const text = printedText(await this.run('exists', request, attempt)).trim();
    if (text === 'true' || text === 'false') return text === 'true';
    throw new HandlerError('For the event "exists", the script printed neither true nor false', {
      fix: `${text && excerptOf(text, [attempt])}Print one of those words and nothing else; logs belong on standard error.`,
    });
  }

  private async run(event: Event | 'exists', { id = '', desired, outputs: known }: Request, attempt: Attempt): Promise<Buffer> {
    const command = this.resolver.command(withDefaults(this.spec, this.defaults));
    const environment = { ...namesIn(command.program), ...command.environment };
    const { failure, stdout } = await run({ ...command, environment, program: withArgument(command.program, event) }, {
      input: event === 'delete' ? '' : writeJson(event === 'update' ? desired : withComputedKeys(desired, known)),
      variables: dict([['id_key', this.idKey], [this.idKey, id]]),
      captureStdout: true,
      maxBytes: MAX_VALUE_BYTES * PRINT_ALLOWANCE,
      ...attempt,
    });
    if (!failure) return stdout;
    if (failure.kind === 'overflow') throw overLimit(MAX_VALUE_BYTES);
    // A script may fail after it has printed an ID, which must not be lost.
    const isWrite = event === 'create' || event === 'update';
    const outputs = isWrite ? orElse<Json | undefined>(undefined, () => this.withPrintedId(event, stdout, attempt)) : undefined;
    throw asHandlerError(event === 'exists' ? 'For the event "exists", the script' : 'The script', failure, attempt, { outputs });
  }

  private withPrintedId(event: Event, stdout: Buffer, attempt: Attempt): JsonObject | undefined {
    const printed = printedObject(stdout, attempt);
    const id = idText(printed[this.idKey]);
    return id === undefined ? undefined : this.report(event, printed, id);
  }
}

/** The script of a universe resource. Its replies keep the ID apart from the config, which may have a key `id` of its own. */
export class UniverseResourceHandler extends UniverseHandler {
  public readonly repliesWithObject = true;

  protected override report(_event: Event, config: JsonObject, id: string): JsonObject {
    return { id, config };
  }
}

/** Read and exists expect the keys that the script itself computed. */
function withComputedKeys(desired: Json, outputs: JsonObject = dict()): Json {
  const computed = Object.entries(outputs).filter(([key]) => isComputedKey(key));
  return isJsonObject(desired) ? dict([...Object.entries(desired), ...computed]) : desired;
}

function printedObject(stdout: Buffer, attempt: Attempt): JsonObject {
  const printed = printedText(stdout).trim() === '' ? null : printedJson(stdout, 'standard output', MAX_VALUE_BYTES, attempt);
  if (isJsonObject(printed)) return printed;
  throw new HandlerError('The script succeeded but printed no JSON object', { fix: 'Print the object on standard output.' });
}

function withArgument(program: Program, event: string): Program {
  switch (program.kind) {
    case 'exec': return { ...program, argv: [...program.argv, event] };
    case 'script': return { ...program, args: [...program.args, event] };
    case 'shell': return { ...program, text: `${program.text.trimEnd()} ${event}` };
  }
}

/** The variables `executor` and `script`, as far as a command shows them. */
function namesIn(program: Program): Record<string, string> {
  const [executor = '', script = ''] = program.kind === 'exec' ? program.argv : ['', program.kind === 'script' ? program.name : ''];
  return { executor, script };
}
