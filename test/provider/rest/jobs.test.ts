import { Answer, Script, scriptedApi, scriptedServer } from './scripted-api';
import { verdictOnStatus } from '../../../provider/rest/jobs/status';
import { jobFault } from '../../../provider/settings/rest/spec';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { verdictOn } from '../../../provider/rest/jobs/status';

const PAGE = '<html>Sign in</html>';
const ACCEPTED: Answer = [202, '', { location: '/jobs/j' }];
const REX: Answer = [200, { id: 7, name: 'rex' }];
const DONE: Answer = [200, { status: 'Succeeded' }];
const cut: Answer = (response) => response.destroy();
const cutAfter = (status: number, location: string): Answer => (response) =>
  response.writeHead(status, { location, 'content-length': 99 }).write('{', () => response.socket?.end());

test.each(Object.entries({
  done: [
    { status: 'Succeeded', error: null }, { done: true, response: { state: 'RUNNING' } }, { status: 'DONE' },
    { ProgressEvent: { OperationStatus: 'SUCCESS' } }, { action: { status: 'completed' } }, { status: 'DELETE_COMPLETE' },
    { status: 'completed', result: { status: 'running' } }, { success: true, errors: [], result: { status: 'finished' } },
  ],
  failed: [
    { status: 'Canceled' }, { status: 'DELETE_FAILED' }, { data: { status: 'failed' } }, { done: true, error: { code: 3 } },
    { status: 'DONE', error: { errors: [{ code: 'QUOTA' }] } }, { ProgressEvent: { OperationStatus: 'CANCEL_COMPLETE' } },
    { action: { status: 'errored' } }, { status: 'ROLLBACK_COMPLETE' }, { status: 'completed', conclusion: 'failure' },
    { status: 'success', data: { state: 'failed' } }, { status: 'ok', result: { state: 'failed' } }, { success: false },
  ],
  running: [
    { status: 'SUBMITTED' }, { done: false }, { name: 'operations/a' }, { action: { status: 'in-progress' } },
    { status: 'success', data: { attributes: { status: 'queued' } } }, { status: 'running', errors: ['first try'] },
  ],
  unknown: [{ status: 'incomplete' }, { status: 'not done' }, { status: 'ok', job: { state: 'baking' } }],
  absent: [{}, { progress: 10 }, { status: 200 }, { success: true }],
}).flatMap(([verdict, bodies]) => bodies.map((body: object) => [body, verdict] as const)))('%j is %s', (body, verdict) => {
  expect(verdictOn(fromPlain(body) as JsonObject)).toBe(verdict);
});

describe('delete', () => {
  test.concurrent.each<Answer[]>([
    [[200, { status: 'SUBMITTED' }]], [[200, { status: 'baking' }]], [[200, PAGE]], [[200, {}]], [[404]], [[204]], [DONE],
  ])('is not done while the object stays and the job answers %j', async (answer) => {
    const { remove } = await scriptedApi({ 'DELETE /pets/7': [ACCEPTED], 'GET /jobs/j': [answer], 'GET /pets/7': [REX] }, {}, 1);
    await expect(remove()).rejects.toThrow('timed out');
  });

  test.concurrent('fails with its job', async () => {
    const { remove } = await scriptedApi({
      'DELETE /pets/7': [ACCEPTED], 'GET /jobs/j': [[200, { data: { status: 'failed', why: 'in use' } }]], 'GET /pets/7': [REX],
    });
    await expect(remove()).rejects.toThrow(/has failed[^]*in use/);
  });

  test.concurrent.each<Answer[]>([[DONE], [[200, PAGE]], [[404]]])('is confirmed by a read after the job answers %j', async (answer) => {
    const { remove, seen } = await scriptedApi({ 'DELETE /pets/7': [ACCEPTED], 'GET /jobs/j': [answer], 'GET /pets/7': [REX, [404]] });
    await remove();
    expect(seen.filter((line) => line === 'GET /pets/7')).toHaveLength(2);
  });

  test.concurrent.each([PAGE, { ok: false }, { id: 7, status: 'DELETE_FAILED' }])('does not believe a 200 with %j', async (body) => {
    const { remove } = await scriptedApi({ 'DELETE /pets/7': [[200, body]], 'GET /pets/7': [REX] });
    await expect(remove()).rejects.toThrow('a read does not show the delete');
  });

  test.concurrent.each(['OK', { id: 7, status: 'cancelled' }, { deleted: true }])('believes a 200 with %j', async (body) => {
    const { remove, seen } = await scriptedApi({ 'DELETE /pets/7': [[200, body]] });
    await remove();
    expect(seen).toEqual(['DELETE /pets/7']);
  });

  test.concurrent('fails when nothing can confirm a 202', async () => {
    await expect((await scriptedApi({ 'DELETE /pets/7': [[202]] }, { read: undefined })).remove()).rejects.toThrow('No read can confirm');
  });
});

describe('create', () => {
  const operation = { id: '99', name: 'op', selfLink: '/operations/op', targetLink: '/pets/7' };
  test.concurrent.each<[string, Script]>([
    ['a header on a 201', {
      'POST /pets': [[201, { id: 7 }, { 'azure-asyncoperation': '/jobs/j' }]], 'GET /jobs/j': [[200, { status: 'InProgress' }], DONE],
    }],
    ['an operation that links to itself', {
      'POST /pets': [[200, { ...operation, status: 'PENDING' }]], 'GET /operations/op': [[200, { ...operation, status: 'DONE' }]],
    }],
    ['an operation with a name', {
      'POST /pets': [[200, { name: 'operations/op', metadata: {} }]],
      'GET /operations/op': [[200, { name: 'operations/op' }], [200, { done: true, response: { name: 'shops/1/pets/7' } }]],
    }],
    ['a link beside the object', {
      'POST /pets': [[202, { id: 7, links: { actions: [{ id: 3, href: '/actions/3' }] } }]],
      'GET /actions/3': [[200, { action: { id: 3, status: 'in-progress' } }], [200, { action: { id: 3, status: 'completed' } }]],
    }],
    ['a job with an ID of its own', {
      'POST /pets': [[202, { id: 5 }, { location: '/jobs/j' }]],
      'GET /jobs/j': [[200, { ProgressEvent: { OperationStatus: 'SUCCESS', Identifier: '7' } }]],
    }],
    ['a 201 whose body is cut', { 'POST /pets': [cutAfter(201, '/pets/7')] }],
    ['a 202 whose body is cut', { 'POST /pets': [cutAfter(202, '/jobs/j')], 'GET /jobs/j': [[200, { status: 'done', resource_id: 7 }]] }],
    ['polls that fail', { 'POST /pets': [ACCEPTED], 'GET /jobs/j': [[502], cut, [200, { status: 'done', resource_id: 7 }]] }],
    ['a provisioning state', {
      'POST /pets': [[201, { id: 7, properties: { provisioningState: 'Creating' } }]],
      'GET /pets/7': [[200, { properties: { provisioningState: 'Creating' } }], [200, { properties: { provisioningState: 'Succeeded' } }]],
    }],
  ])('waits through %s', async (_, script) => {
    const { create, seen } = await scriptedApi(script);
    expect(await create()).toBe('7');
    expect(seen).toEqual(Object.entries(script).flatMap(([line, answers]) => answers.map(() => line)));
  });

  test.concurrent.each<[string, Answer, Answer[]]>([
    ['the 201', [201, { id: 7 }, { 'azure-asyncoperation': '/jobs/j' }], [[200, { status: 'Failed' }]]],
    ['an earlier poll', ACCEPTED, [[200, { status: 'running', resourceId: 7 }], [403]]],
    ['the failure', ACCEPTED, [[200, { status: 'failed', resourceLocation: '/pets/7' }]]],
    ['a redirect', ACCEPTED, [[303, '', { location: '/pets/7' }]]],
  ])('keeps an ID from %s when it fails', async (_, answer, polls) => {
    const { create } = await scriptedApi({ 'POST /pets': [answer], 'GET /jobs/j': polls });
    await expect(create()).rejects.toMatchObject({ outputs: { id: '7' } });
  });

  test.concurrent('does not take over an object that its job found in the way', async () => {
    const { create } = await scriptedApi({
      'POST /pets': [ACCEPTED], 'GET /jobs/j': [[200, { status: 'FAILED', ErrorCode: 'AlreadyExists', Identifier: '7' }]],
    });
    await expect(create()).rejects.toMatchObject({ outputs: undefined, message: expect.stringContaining('import') });
  });

  test.concurrent('waits for a job whose status is not understood, though a read shows the object', async () => {
    const { create } = await scriptedApi({
      'POST /pets': [ACCEPTED], 'GET /pets/7': [REX],
      'GET /jobs/j': [[200, { status: 'baking', resourceId: 7 }], [200, { status: 'failed' }]],
    });
    await expect(create()).rejects.toMatchObject({ outputs: { id: '7' }, message: expect.stringContaining('has failed') });
  });

  test.concurrent('fails if that status stays, until the job option explains it', async () => {
    const script: Script = { 'POST /pets': [ACCEPTED], 'GET /jobs/j': [[200, { status: 'baked', resourceId: 7 }]], 'GET /pets/7': [REX] };
    await expect((await scriptedApi(script, {}, 60)).create())
      .rejects.toMatchObject({ outputs: { id: '7' }, message: expect.stringMatching(/is not understood[^]*Set the option job/) });
    expect(await (await scriptedApi(script, { job: { done: ['baked'] } })).create()).toBe('7');
  }, 60_000);

  test.concurrent('fails after a 202 that nothing can confirm, unless the job option accepts it', async () => {
    const script: Script = { 'POST /pets': [[202, { id: 7 }]], 'PATCH /pets/7': [[202]], 'DELETE /pets/7': [[202]] };
    const strict = await scriptedApi(script, { read: undefined });
    await expect(strict.create()).rejects.toMatchObject({ outputs: { id: '7' }, message: expect.stringContaining('{ done: ["202"] }') });
    await expect(strict.update()).rejects.toThrow('No read can confirm');
    const { create, update, remove, seen } = await scriptedApi(script, { read: undefined, job: { done: ['202'] } });
    expect(await create()).toBe('7');
    await update();
    await remove();
    expect(seen).toEqual(Object.keys(script));
  });

  test.concurrent('sends no credentials to a job at another origin, and takes no URL of the user\'s for a job', async () => {
    const other = await scriptedServer({ 'GET /j': [DONE] });
    const { create } = await scriptedApi({
      'POST /pets': [[202, { id: 7 }, { location: `${other.url}/j` }], [202, { id: 7, statusUrl: `${other.url}/hook` }]],
      'GET /pets/7': [REX],
    });
    expect([await create(), await create(), other.seen]).toEqual(['7', '7', ['GET /j']]);
    expect(other.requests[0].headers['x-key']).toBeUndefined();
  });
});

test.concurrent.each<Answer[]>([[[202]], [ACCEPTED]])('update waits after %j until a read has the new value', async (answer) => {
  const { update, seen } = await scriptedApi({
    'PATCH /pets/7': [answer], 'GET /jobs/j': [[200, { progress: 1 }]], 'GET /pets/7': [REX, [200, { name: 'Max' }]],
  });
  await update();
  expect(seen.filter((line) => line === 'GET /pets/7')).toHaveLength(2);
});

describe('the job option', () => {
  const job = { url: '/tickets/{ticket.no}', status: 'info.phase', done: ['green'], failed: ['red'], resource_id: 'info.pet' };
  const phase = (name: string): Answer => [200, { info: { phase: name, pet: 7 } }];

  test.concurrent('finds the job, and only its statuses count', async () => {
    const { create, seen } = await scriptedApi({
      'POST /pets': [[200, { id: 1, ticket: { no: 'a/b' } }]], 'GET /tickets/a%2Fb': [phase('done'), phase('GREEN'), phase('red')],
    }, { job });
    expect([await create(), seen.length]).toEqual(['7', 3]);
    await expect(create()).rejects.toMatchObject({ outputs: { id: '7' }, message: expect.stringContaining('has failed') });
  });

  test.concurrent.each([{ url_header: 'X-Job' }, { url: '{next}' }])('takes a whole URL from %j', async (where) => {
    const { update } = await scriptedApi({
      'PATCH /pets/7': [[200, { next: '/t/1' }, { 'x-job': '/t/1' }]], 'GET /t/1': [[200, { status: 'failed' }]],
    }, { job: where });
    await expect(update()).rejects.toThrow('has failed');
  });

  test('is checked', () => {
    expect(jobFault(job)).toBeUndefined();
    expect([{ url: 'jobs' }, { status: 'a[' }, { done: [] }, { done: ['A'], failed: ['a'] }, { url_header: 'a b' }].map(jobFault))
      .toEqual(['has a url', 'not a path', 'no status', 'in both', 'name of a header'].map((part) => expect.stringContaining(part)));
  });
});

describe('an ID with a combining accent', () => {
  const id = 'cafe\u0301';
  test.concurrent.each<Answer[]>([
    [[201, { id }]], [[201, '', { location: '/pets/cafe%CC%81' }]],
    [[201, '', { location: Buffer.from(`/pets/${id}`).toString('latin1') }]],
  ])('is taken as it is from %j', async (answer) => {
    expect(await (await scriptedApi({ 'POST /pets': [answer] })).create()).toBe(id);
  });

  test.concurrent('is sent as it is, in the path and in the body', async () => {
    const { update, requests } = await scriptedApi({ 'PATCH /pets/cafe%CC%81': [[204]] }, { id_property: 'name' });
    await update({ name: id.normalize() }, id);
    expect(requests[0].body).toBe(`{"name":"${id}"}`);
  });
});

test.each([
  ['FAILOVER_IN_PROGRESS', 'running'], ['FailingOver', 'running'], ['failback-completed', 'done'], ['completed_without_errors', 'done'],
  ['FinishedWithNoFailures', 'done'], ['FAILOVER_FAILED', 'failed'], ['completed_with_errors', 'failed'], ['FAILED_OVER_QUOTA', 'failed'],
  ['timeout_error', 'failed'], ['completed with 10 errors', 'failed'], ['ROLLBACK_IN_PROGRESS', 'failed'], ['no_error', 'unknown'],
])('the status %s means %s', (status, verdict) => {
  expect(verdictOnStatus(status, {})).toBe(verdict);
});
