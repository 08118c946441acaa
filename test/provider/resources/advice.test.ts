import { defineProvider } from '../../../provider/sdk';
import { openScript } from '../../../provider/resources/universe/script';
import { DiagnosticError, messageOf, render } from '../../../provider/core/diagnostic';
import { Json } from '../../../provider/core/json';
import { Settings } from '../../../provider/settings/settings';
import { GONE_OPTIONS, OWN_CODE_OPTIONS } from '../../../provider/engine/advice';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { Run } from '../../../provider/engine/ownership/run';
import { ANY, OBJECT, STRING } from '../../../provider/engine/kinds';
import { Target } from '../../../provider/engine/open';
import { notFoundWithNewCodeError } from '../../../provider/engine/write-check';
import { newRecord } from '../../../provider/engine/record';
import { skippedDeleteWarning } from '../../../provider/engine/ownership/errors';
import { GONE, Handler, HandlerError, Reply } from '../../../provider/handlers/handler';
import { exitFailure, timedOut } from '../../../provider/process/exit-failure';
import { Call } from '../../../provider/protocol/provider';
import { shapeOf } from '../../../provider/schema/build-shape';
import { Connection } from '../../../provider/sdk/runtime/connection';
import { HAS_TIMEOUT, wordedCall } from '../../../provider/sdk/runtime/wording';
import { openReconciler } from '../../../provider/resources/runner';
import { declaredAt } from '../../../provider/resources/typed/declared';
import { listMatching } from '../../../provider/resources/typed/keys';
import { object, text } from '../../support/schemas';

/* A message never recommends an option that its resource lacks. */

jest.spyOn(Lifecycle.prototype, 'lagSeconds', 'get').mockReturnValue(0);

const shape = shapeOf(object({ name: text }));
const SPEC = { base_url: 'https://api.test', create: { method: 'POST', path: '/pets' } } as const;
const connection = new Connection(defineProvider({ source: 'example.com/acme/notes', version: '1.0.0' }));

interface Resource extends Partial<Target> {
  /** Whether the resource tells drift from rewrites, and whether a schema describes it. */
  readonly rules?: 'plain' | 'schema';
  readonly isBuilt?: boolean;
}

function callInto(said: string[]): Call {
  return {
    signal: new AbortController().signal,
    warn: (_, detail) => said.push(render(detail)),
    fail: (error) => said.push(error instanceof DiagnosticError ? error.detail : messageOf(error)),
    log: () => undefined,
  };
}

/** The messages of a resource that lacks each method in turn, drifts in several ways, and fails in each way that a command can. */
async function messagesOf({ rules, isBuilt, settings = {}, kind = OBJECT, missingOptions }: Resource): Promise<string> {
  const said: string[] = [];
  const call = isBuilt ? wordedCall(callInto(said), connection) : callInto(said);
  const value = (name: string): Json => (kind.raw ? name : { name });
  const record = newRecord('1', 'created', value('a'));
  const driftRules = rules && { settings, declaredAt: rules === 'schema' ? declaredAt.bind(null, shape) : undefined };
  const open = (events: string[], answer: (event: string) => Reply) => {
    const handler: Handler = { can: (event) => events.includes(event), retries: () => 0, call: async (event) => answer(event) };
    const context = { settings: {}, run: Run.alone(), handlerFor: () => handler };
    return openReconciler({ settings, kind, missingOptions, typeName: 'thing' }, context, call, { driftRules });
  };

  await (await open(['read'], () => GONE)).refresh(record);
  for (const real of [value('b'), value('A'), ...kind.raw ? [] : [{}, { login: 'a' }] as Json[]]) {
    await (await open(['read'], () => real)).refresh(record);
    const updating = await open(['read', 'update'], (event) => (event === 'read' ? real : undefined));
    const copying = await open(['read', 'update'], (event) => (event === 'read' ? real : { id: '2' }));
    for (const each of [updating, copying]) await each.update(newRecord('1', 'created', value('b'), { id: '1' }), { desired: value('a') });
  }
  const bare = await open([], () => undefined);
  await bare.find('1', value('a')).catch(call.fail);
  await bare.create({ desired: value('a'), adoptsExisting: true }).catch(call.fail);
  if (rules === 'schema') await listMatching(bare.lifecycle, shape, {}).catch(call.fail);
  call.fail(notFoundWithNewCodeError(bare.lifecycle));
  call.warn(...skippedDeleteWarning('thing', '1'));
  const exits = [1, 126, 127].map((code) => exitFailure({ code, signal: null }));
  for (const failure of settings.handler ? [timedOut(1)] : [...exits, timedOut(1)]) {
    const failing = await open(['read'], () => {
      throw new HandlerError('It failed', { fix: failure?.fix ?? '' });
    });
    await failing.refresh(record).catch(call.fail);
  }
  return said.join('\n');
}

const COMMAND_PROPS = /\bon(Create|Read|Update|Delete)\b|\b(create|read|update|delete) command/;
const jsModule: Settings = { handler: { module: 'handler.js' } };
const openApi: Settings = { handler: { http: SPEC } };

test.each<[string, Resource, string[], RegExp[]]>([
  ['a map', {}, ['onCreate', 'onRead', 'onUpdate', 'ignoreDrift', 'replaceOn', '`retries`'], [/[Nn]ormalize|x-|Operation|module/]],
  ['a string', { kind: STRING }, ['onUpdate', '-replace', '`retries`'], [/ignoreDrift|replaceOn|[Nn]ormalize/]],
  ['an object', { rules: 'plain' }, ['onRead', 'onNormalize', 'replaceOn'], [/\bx-|Operation|overrides|module/]],
  ['a type with commands', { rules: 'schema' }, ['onRead', 'onList', 'x-read-as', 'x-replace'], [/Operation|overrides|module/]],
  ['a module', { rules: 'schema', settings: jsModule }, ['method read', 'method list', 'method normalize'], [COMMAND_PROPS, /Operation/]],
  ['a worker', { rules: 'schema', settings: { handler: { shell: 'serve' } } }, ['onList', 'onNormalize'], [COMMAND_PROPS, /module/]],
  [
    'an OpenAPI type',
    { rules: 'schema', settings: openApi },
    ['readOperation', 'updateOperation', 'listOperation', 'readAs: "login" in overrides'],
    [COMMAND_PROPS, /\bon[A-Z]|\bx-|[Nn]ormalize|module|handler/],
  ],
])('%s is offered only what it has', async (_, resource, offered, refused) => {
  const messages = await messagesOf(resource);
  offered.forEach((option) => expect(messages).toContain(option));
  refused.forEach((pattern) => expect(messages).not.toMatch(pattern));
});

test('a file is offered no option but its time limit', async () => {
  const messages = await messagesOf({ missingOptions: OWN_CODE_OPTIONS });
  expect(messages).toContain('timeoutSeconds');
  expect(messages).not.toMatch(/ignoreDrift|replaceOn|retries|`environment`|`script`/);
});

test.each([['methods', jsModule], ['a spec', openApi]])('a provider built from %s offers its user no option', async (_, settings) => {
  const messages = await messagesOf({ rules: 'schema', settings, isBuilt: true });
  const forTheUser = messages.replace(/\(For the provider's author: .*?\.\)/g, '');
  expect(forTheUser).toContain('apply with -replace');
  expect(forTheUser).not.toMatch(/[a-z][A-Z]|\bx-|command|module|overrides|CDKTF|cdktf/);
  expect(messages).toMatch(/\(For the provider's author: [^\n]*ignoreDrift/);
});

test('a built provider offers a timeouts block only for an operation that has one', () => {
  const said: string[] = [];
  for (const timeout of [HAS_TIMEOUT, undefined]) wordedCall(callInto(said), connection, timeout).warn('', timedOut(1).fix);
  expect(said).toEqual([expect.stringContaining('timeouts block'), expect.stringMatching(/^\(For the provider's .*timeoutSeconds/)]);
});

test('a universe resource, which has no options, is not offered retries', async () => {
  const context = { settings: {}, arguments: {}, run: Run.alone() };
  const reconciler = await openScript('thing', { executor: 'false', script: 'script', id_key: 'id' }, context, callInto([]));
  const message = await reconciler.refresh(newRecord('1', 'created', {})).then(String, messageOf);
  expect(message).toContain('exited with code 1');
  expect(message).not.toContain('retries');
});

test('a query, which has no object, is not offered a gone exit code', async () => {
  const target = { settings: { on_read: { shell: 'true' } }, kind: ANY, typeName: 'query', missingOptions: GONE_OPTIONS };
  const { lifecycle } = await openReconciler(target, { settings: {}, run: Run.alone() }, callInto([]));
  const message = await lifecycle.read({ desired: null }).then(String, messageOf);
  expect(message).toContain('printed nothing');
  expect(message).not.toContain('gone');
});
