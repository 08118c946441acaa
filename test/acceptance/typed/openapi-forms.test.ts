import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { installProvider, REQUIRED_PROVIDERS, steps } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const integer = { type: 'integer' };
const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const collection = (path: string, parameter: string, sent: Record<string, object>, read: Record<string, object>) => {
  const [takes, gives] = [{ requestBody: content(object(sent)) }, { responses: { 200: content(object(read)) } }];
  return { [path]: { post: { ...takes, ...gives } }, [`${path}/{${parameter}}`]: { get: gives, patch: takes, delete: {} } };
};
const [TASKS, NOTES] = ['/projects/{project}/tasks', '/projects/{project}/tasks/{task_id}/notes'];
const SPEC = {
  openapi: '3.0.3',
  paths: {
    ...collection(TASKS, 'task', { FriendlyName: text, site: integer, memo_text: text }, {
      name: text, friendly_name: text, site: object({ id: integer, name: text }), memo_text: text,
    }),
    ...collection(NOTES, 'id', { body: text }, { id: integer, task_id: integer, body: text }),
  },
};

test('a resource name, a respelled input, an expanded reference and a nested parent work from the spec', async () => {
  const [task, old] = ['/projects/1/tasks/7', '/projects/1/tasks/7/notes/1'];
  const objects = new Map<string, Record<string, unknown>>([[old, { id: 1, task_id: 7, body: 'old' }]]);
  const changes: string[] = [];
  const server = createServer(async (request, response) => {
    const { method, url = '' } = request;
    const at = method !== 'POST' ? url : `${url}/${url.endsWith('tasks') ? 7 : 2}`;
    if (method !== 'GET') changes.push(`${method} ${at}`);
    if (method === 'POST') objects.set(at, at === task ? { name: task.slice(1) } : { id: 2, task_id: 7 });
    const found = objects.get(at);
    if (!found) return response.writeHead(404).end();
    if (method === 'DELETE') return objects.delete(at) && response.writeHead(204).end();
    if (method !== 'GET') {
      const { FriendlyName, site, ...rest } = await json(request) as Record<string, unknown>;
      if (Object.values(rest).includes(null)) return response.writeHead(400).end();
      Object.assign(found, rest, at === task && { friendly_name: FriendlyName, site: { id: site, name: 'x' } });
    }
    return response.end(JSON.stringify(found));
  });
  const api = { spec_file: 'api.json', base_url: `http://127.0.0.1:${await listen(server)}` };
  const types = { task: { openapi: { ...api, path: TASKS } }, note: { openapi: { ...api, path: NOTES } } };
  const hcl = (more: string) => `${REQUIRED_PROVIDERS}
    resource "stateful_task" "a" {
      project       = "1"
      friendly_name = "a"
      site          = 1
      ${more}
    }
    resource "stateful_note" "all" {
      for_each = toset(["new", ${more ? '' : '"old"'}])
      project  = "1"
      task_id  = stateful_task.a.id
      body     = each.key
    }`;
  await steps({
    files: { 'api.json': JSON.stringify(SPEC), 'stateful.types.yaml': JSON.stringify({ types }) },
    steps: [{
      before: installProvider,
      hcl: hcl('memo_text = "m"'),
      check: () => expect(changes.splice(0)).toEqual([`POST ${task}`, `POST ${task}/notes/2`]),
    }, {
      hcl: `${hcl('')}
        import {
          to = stateful_note.all["old"]
          id = "1/7/1"
        }`,
      check: () => expect([changes.splice(0), objects.get(task)?.memo_text]).toEqual([[`PATCH ${task}`], '']),
    }, {
      before: () => void Object.assign(objects.get(task)!, { friendly_name: 'b', site: { id: 2 } }),
      hcl: hcl(''),
      check: () => expect(objects.get(task)).toMatchObject({ friendly_name: 'a', site: { id: 1 } }),
    }],
    checkDestroyed: () => expect([...objects]).toEqual([]),
  }).finally(() => server.close());
});
