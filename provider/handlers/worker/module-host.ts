import { AsyncLocalStorage } from 'node:async_hooks';
import { Socket } from 'node:net';
import { pathToFileURL } from 'node:url';
import { format, inspect } from 'node:util';
import { SOURCE_ROOT } from '../../core/entry';
import { Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { fromPlain, toPlain } from '../../core/json-plain';
import { writeJson } from '../../core/json-write';
import { MAX_DEPTH } from '../../core/limits';
import { Event, HANDLER_METHODS } from '../../core/method-table';
import { HandlerContext } from '../../core/module';
import { messageOf } from '../../core/diagnostic';
import { meantName } from '../../core/spelling';
import { lineReader } from '../../process/lines';

type Methods = Record<string, ((context: HandlerContext) => unknown) | undefined>;
type Log = HandlerContext['log'];

const METHODS = Object.values(HANDLER_METHODS).map(({ moduleMethod }) => moduleMethod);

/** Serves a handler module as a worker, over file descriptor 3. It has a process of its own, so that it cannot take the provider down. */
export function hostModule(file: string): void {
  process.setSourceMapsEnabled(true);
  const channel: Socket & { _handle?: { setBlocking?(blocking: boolean): void } } = new Socket({ fd: 3 });
  // As Node does for standard output: a loop that logs must not fill memory, nor a crash lose the last lines.
  channel._handle?.setBlocking?.(true);
  const send = (message: Record<string, Json>): void => void channel.write(`${writeJson(message)}\n`);
  const running = new Map<string, AbortController>();
  const currentLog = routeConsole();
  const loading = load(file);
  loading.catch(() => undefined);

  async function serve({ call, event, ...fields }: JsonObject): Promise<void> {
    const controller = new AbortController();
    running.set(String(call), controller);
    const log: Log = (...values) => send({ call, log: format(...values) });
    const given = Object.entries(fields)
      .filter(([name, value]) => value !== null || name === 'desired')
      .map(([name, value]) => [name, toPlain(value)]);
    const context = { ...Object.fromEntries(given), signal: controller.signal, log } as HandlerContext;
    send({ call, ...await currentLog.run(log, () => answer(loading, event as Event | 'describe', context)) });
    running.delete(String(call));
  }

  channel.on('data', lineReader((line) => {
    const message = parseJson(line, MAX_DEPTH + 1) as JsonObject;
    if (message.cancel === undefined) void serve(message);
    else running.get(String(message.cancel))?.abort();
  }));
  // The module may hold connections or timers that would keep the process alive.
  for (const event of ['end', 'error']) channel.on(event, () => process.exit());
  process.on('uncaughtException', (error) => process.stderr.write(`${describe(error)}\n`, () => process.exit(1)));
}

async function answer(loading: Promise<Methods>, event: Event | 'describe', context: HandlerContext): Promise<JsonObject> {
  let result: unknown;
  try {
    const methods = await loading;
    if (event === 'describe') return { result: METHODS.filter((name) => typeof methods[name] === 'function') };
    const method = event === 'create' ? methods.create ?? methods.update : methods[HANDLER_METHODS[event].moduleMethod];
    result = await method?.call(methods, context);
  } catch (error) {
    return { error: describe(error), outputs: reportedBy(error) };
  }
  try {
    return result === undefined || HANDLER_METHODS[event].returns === 'nothing' ? {} : { result: fromPlain(result) };
  } catch (error) {
    return { error: `what ${event} returned is not JSON: ${messageOf(error)}`, done: true };
  }
}

async function load(file: string): Promise<Methods> {
  const loaded = await import(pathToFileURL(file).href);
  // CommonJS that was compiled from an ES module has its default export one level down.
  const candidates: (Methods | undefined)[] = [loaded.default?.default, loaded.default, loaded];
  const methods = candidates.find((candidate) => METHODS.some((name) => typeof candidate?.[name] === 'function'));
  if (!methods) throw new Error('its default export must be an object with the methods create, read, update and delete');
  refuseMisnamed(methods);
  return methods;
}

/** Any method may be left out, so one under another name would go unnoticed: for delete, until the object is left behind. */
function refuseMisnamed(methods: Methods): void {
  const names = [methods, Object.getPrototypeOf(methods) ?? {}].flatMap((holder: object) => Object.getOwnPropertyNames(holder));
  for (const method of METHODS.filter((name) => typeof methods[name] !== 'function')) {
    const forms = [method, `on${method}`, ...method === 'delete' ? ['destroy', 'onDestroy', 'remove'] : []];
    const other = names.find((name) => (forms.includes(name) || meantName(name, forms)) && typeof methods[name] === 'function');
    if (other) throw new Error(`it has ${other} but no ${method}, so ${other} would never be called. Rename it`);
  }
}

/** Sends what a call prints through `console` to that call's own log. */
function routeConsole(): AsyncLocalStorage<Log> {
  const currentLog = new AsyncLocalStorage<Log>();
  for (const level of ['log', 'info', 'debug', 'warn', 'error'] as const) {
    const original = console[level];
    console[level] = (...values): void => (currentLog.getStore() ?? original)(...values);
  }
  return currentLog;
}

function reportedBy(error: unknown): Json {
  try {
    return fromPlain((error as { outputs?: unknown }).outputs ?? null);
  } catch {
    return null;
  }
}

/** The message, then the frames in the user's source, then the cause. */
function describe(error: unknown): string {
  if (!(error instanceof Error)) return typeof error === 'string' ? error : inspect(error);
  const frames = (error.stack ?? '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/\(?node:/.test(line) && !line.includes(__filename));
  const cause = error.cause === undefined ? [] : [`Caused by: ${messageOf(error.cause)}`];
  return [error.message, ...frames.map((frame) => frame.replace(SOURCE_ROOT, '')), ...cause].join('\n');
}
