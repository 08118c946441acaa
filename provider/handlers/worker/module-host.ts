import { AsyncLocalStorage } from 'node:async_hooks';
import { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import { Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { fromPlain, toPlain } from '../../core/json-plain';
import { writeJson } from '../../core/json-write';
import { formatBytes, MAX_DEPTH, MAX_LINE_BYTES, MAX_VALUE_BYTES } from '../../core/limits';
import { Event, HANDLER_METHODS } from '../../settings/method-table';
import { HandlerContext } from '../../sdk/handler';
import { meantName } from '../../core/spelling';
import { lineReader } from '../../process/lines';
import { describeError, idAsOutputs, reportedBy } from '../thrown';

type Methods = Record<string, ((context: HandlerContext) => unknown) | undefined>;

interface Call {
  readonly number: Json;
  readonly controller: AbortController;
  readonly log: HandlerContext['log'];
}

const METHODS = Object.values(HANDLER_METHODS).map(({ moduleMethod }) => moduleMethod);

/** A module may well export something else under a name that is near one of the others. */
const LIFECYCLE_METHODS = Object.values(HANDLER_METHODS)
  .filter(({ servedFor }) => servedFor === 'all').map(({ moduleMethod }) => moduleMethod);

/**
 * Serves a handler module as a worker, over file descriptor 3. It has a process of its own, so that it cannot take the provider down.
 * It adds three keys to the protocol: `done` beside an error whose method succeeded, `uncaught` for an error that no call caught, and
 * `stuck` in the reply to a call that such an error keeps from finishing.
 */
export function hostModule(file: string): void {
  process.setSourceMapsEnabled(true);
  const channel: Socket & { _handle?: { setBlocking?(blocking: boolean): void } } = new Socket({ fd: 3 });
  // As Node does for standard output: a loop that logs must not fill memory, nor a crash lose the last lines.
  channel._handle?.setBlocking?.(true);
  const send = (message: Record<string, Json>): void => void channel.write(`${writeJson(message)}\n`);
  const running = new Map<string, Call>();
  const currentCall = routeConsole();
  const uncaught = new Set<string>();
  const loading = load(file);
  loading.catch(() => undefined);

  async function serve({ call: number, event, ...fields }: JsonObject): Promise<void> {
    const call: Call = { number, controller: new AbortController(), log: (...values) => send({ call: number, log: format(...values) }) };
    running.set(String(number), call);
    watchForIdleLoop();
    const given = Object.entries(fields)
      .filter(([name, value]) => value !== null || name === 'desired' || name === 'value')
      .map(([name, value]) => [name, toPlain(value)]);
    const context = { ...Object.fromEntries(given), signal: call.controller.signal, log: call.log } as HandlerContext;
    const reply = await currentCall.run(call, () => answer(loading, event as Event | 'describe', context));
    // Node reports an unhandled rejection at the end of this turn, and it belongs in this call's log.
    await nextTurn();
    finish(call, reply);
  }

  function finish({ number }: Call, reply: JsonObject): void {
    if (!running.delete(String(number))) return;
    try {
      const line = writeJson({ ...reply, call: number });
      // The provider could not read a longer line, and so would lose the ID in it.
      if (Buffer.byteLength(line) > MAX_LINE_BYTES) throw new Error(`it is over the limit of ${formatBytes(MAX_VALUE_BYTES)}`);
      channel.write(`${line}\n`);
    } catch (error) {
      const outputs = idAsOutputs(reply.outputs ?? reply.result);
      send({ call: number, error: `its reply cannot be sent: ${describeError(error)}`, outputs });
    }
    watchForIdleLoop();
  }

  function giveUp(call: Call): void {
    finish(call, { stuck: true });
    call.controller.abort();
  }

  /** After an uncaught error, the channel stops holding the event loop open, so `beforeExit` says when no call can finish any more. */
  function watchForIdleLoop(): void {
    if (uncaught.size > 0 && running.size > 0) channel.unref();
    else channel.ref();
  }

  channel.on('data', lineReader((line) => {
    const message = parseJson(line, MAX_DEPTH + 1) as JsonObject;
    if (message.cancel === undefined) void serve(message);
    else running.get(String(message.cancel))?.controller.abort();
  }));
  // The module may hold connections or timers that would keep the process alive.
  for (const event of ['end', 'error']) channel.on(event, () => process.exit());
  process.on('beforeExit', () => running.forEach(giveUp));
  // Node sends unhandled rejections here too. To exit would lose the objects that the other calls are making.
  process.on('uncaughtException', (error) => {
    const text = describeError(error);
    if (!uncaught.has(text)) send({ uncaught: text });
    uncaught.add(text);
    watchForIdleLoop();
  });
}

async function answer(loading: Promise<Methods>, event: Event | 'describe', context: HandlerContext): Promise<JsonObject> {
  let result: unknown;
  try {
    const methods = await loading;
    if (event === 'describe') return { result: METHODS.filter((name) => typeof methods[name] === 'function') };
    const method = event === 'create' ? methods.create ?? methods.update : methods[HANDLER_METHODS[event].moduleMethod];
    result = await method?.call(methods, context);
  } catch (error) {
    return { error: describeError(error), outputs: reportedBy(error) };
  }
  try {
    return result === undefined || HANDLER_METHODS[event].returns === 'nothing' ? {} : { result: fromPlain(result) };
  } catch (error) {
    return { error: `what ${event} returned is not JSON: ${describeError(error)}`, outputs: idAsOutputs(result), done: true };
  }
}

async function load(file: string): Promise<Methods> {
  const loaded = await import(pathToFileURL(file).href);
  // CommonJS that was compiled from an ES module has its default export one level down.
  const candidates: (Methods | undefined)[] = [loaded.default?.default, loaded.default, loaded];
  const methods = candidates.find((candidate) => LIFECYCLE_METHODS.some((name) => typeof candidate?.[name] === 'function'));
  if (!methods) throw new Error('its default export must be an object with the methods create, read, update and delete');
  refuseMisnamed(methods);
  return methods;
}

/** Every method is optional, so a misspelt one would go unnoticed. A misspelt delete would leave objects behind. */
function refuseMisnamed(methods: Methods): void {
  const names = [methods, Object.getPrototypeOf(methods) ?? {}].flatMap((holder: object) => Object.getOwnPropertyNames(holder));
  for (const method of LIFECYCLE_METHODS.filter((name) => typeof methods[name] !== 'function')) {
    const forms = [method, `on${method}`, ...method === 'delete' ? ['destroy', 'onDestroy', 'remove'] : []];
    const other = names.find((name) => (forms.includes(name) || meantName(name, forms)) && typeof methods[name] === 'function');
    if (other) throw new Error(`it has ${other} but no ${method}, so ${other} would never be called. Rename it`);
  }
}

/** Sends what a call prints through `console` to that call's own log. */
function routeConsole(): AsyncLocalStorage<Call> {
  const currentCall = new AsyncLocalStorage<Call>();
  for (const level of ['log', 'info', 'debug', 'warn', 'error'] as const) {
    const original = console[level];
    console[level] = (...values): void => (currentCall.getStore()?.log ?? original)(...values);
  }
  return currentCall;
}
