import { createServer } from 'node:http';
import { text as bodyOf } from 'node:stream/consumers';
import { installProvider, REQUIRED_PROVIDERS, workspace as newWorkspace } from '../support';
import { flat, takeEvents } from '../support/objects';
import { listen } from '../../support/loopback';
import { list, object, text } from '../../support/schemas';

/** Keeps objects in files. It lower-cases names, spells out the size "m", masks passwords, and never changes a zone. */
const HANDLER = `
import * as fs from 'node:fs';
const size = (value) => (value.size === 'm' ? { ...value, size: 'medium' } : value);
const read = ({ id }) => JSON.parse(fs.readFileSync(id + '.json', 'utf8'));
const save = (event, { key, name, password, owner, ...rest }) => {
  fs.appendFileSync('events', event + ' ' + key + '\\n');
  const real = { ...size(rest), key, name: name.toLowerCase(), password: password && '*****', author: owner && { login: owner } };
  fs.writeFileSync(key + '.json', JSON.stringify(real));
  return { id: key };
};
export default {
  create: ({ desired }) => save('create', desired),
  read,
  update: ({ id, desired }) => save('update', { ...desired, zone: read({ id }).zone }),
  delete: ({ id }) => fs.appendFileSync('events', 'delete ' + id + '\\n'),
  normalize: ({ value }) => size(value),
};`;

const THING = object({
  key: text,
  name: { ...text, 'x-replace': true },
  size: text,
  owner: { ...text, 'x-read-as': 'author.login' },
  steps: list(text, { 'uniqueItems': true, 'x-ordered': true }),
});

const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const rule = object({ port: { type: 'integer' }, action: text, ruleId: { ...text, readOnly: true } });
const changeable = { rules: list(rule), note: { ...text, nullable: true }, motto: text };
const wall = json(object({ id: { ...text, readOnly: true }, slug: text, region: text, ...changeable }));
const SPEC = {
  openapi: '3.0.3',
  paths: {
    '/walls': { post: { requestBody: wall, responses: { 201: wall } } },
    '/walls/{id}': {
      get: { responses: { 200: wall } },
      put: { requestBody: json(object(changeable)), responses: { 200: wall } },
      delete: { responses: { 204: {} } },
    },
  },
};

test('rewrites are not drift, real changes are, and what update cannot do is an error', async () => {
  // It sorts rules and adds to them, lower-cases the slug, and keeps what a PUT leaves out.
  let stored = { slug: '', region: '', rules: [] as { port: number }[] };
  const requests: string[] = [];
  const server = createServer(async (request, response) => {
    const body = await bodyOf(request);
    if (request.method !== 'GET') requests.push(`${request.method} ${body}`);
    if (body) {
      stored = { ...stored, ...JSON.parse(body), id: '1' };
      stored.slug = stored.slug.toLowerCase();
      stored.rules = stored.rules.map((it) => ({ action: 'allow', ...it, ruleId: `r${it.port}` })).sort((a, b) => a.port - b.port);
    }
    response.setHeader('content-type', 'application/json').end(JSON.stringify(stored));
  });
  try {
    const url = `http://127.0.0.1:${await listen(server)}`;
    const types = {
      wall: { openapi: { spec_file: 'api.json', path: '/walls', base_url: url, read_after_create_seconds: 1 } },
      thing: { schema: THING, handler: { module: 'handler.mjs' } },
    };
    const files = { 'api.json': JSON.stringify(SPEC), 'handler.mjs': HANDLER, 'stateful.types.json': JSON.stringify({ types }) };
    const space = newWorkspace({ files });
    installProvider(space);
    const configure = ({ name = 'Main', size = 'm', optional = 'note = "n"\nmotto = "m"', round = 1 }) => space.hcl(`${REQUIRED_PROVIDERS}
      resource "stateful_wall" "it" {
        slug = "${name}"
        region = "eu"
        rules = [{ port = 443 }, { port = 80 }]
        ${optional}
      }
      resource "stateful_thing" "it" {
        key = "typed"
        name = "${name}"
        size = "${size}"
        owner = "ann"
        steps = ["b", "a"]
      }
      resource "terraform_data" "late" { input = { round = ${round}, zone = "a" } }
      resource "stateful_object" "it" {
        desired = { key = "object", name = "${name}", size = "${size}", password = "hunter2", zone = terraform_data.late.output.zone }
        replace_on = ["name"]
        handler = { module = "handler.mjs" }
      }
      resource "stateful_object" "fixed" {
        desired = { key = "fixed", name = "fixed", zone = "a" }
        replace_on = ["zone"]
        handler = { module = "handler.mjs" }
      }
      output "rules" { value = stateful_wall.it.rules[*].rule_id }`);
    const run = async (...args: string[]) => flat((await space.runToSuccess([...args, '-no-color'])).output);
    const change = (key: string, values: object) =>
      space.write(`${key}.json`, JSON.stringify({ ...JSON.parse(space.read(`${key}.json`)), ...values }));

    configure({});
    await space.apply();
    expect(space.outputs()).toEqual({ rules: ['r443', 'r80'] });
    expect(JSON.parse(space.read('typed.json')).steps).toEqual(['b', 'a']);
    expect(await run('plan')).toMatch(/^(?!.*Warning).*No changes/);
    configure({ name: 'main', size: 'medium' });
    expect(await run('plan')).toContain('No changes');
    takeEvents(space);
    requests.length = 0;

    // The object's zone is unknown in this plan, and turns out the same.
    configure({ name: 'main', optional: '', round: 2 });
    change('typed', { owner: undefined, author: { login: 'bob' } });
    change('fixed', { zone: 'b' });
    stored.rules[0].port = 81;
    const repaired = flat((await space.run(['apply', '-auto-approve', '-no-color'])).output);
    expect(repaired).toContain('port = 81 -> 80');
    expect(repaired).toMatch(/Error: stateful_wall: update had no effect.*motto: it was removed, but read gives its old value/);
    expect(repaired).not.toContain('note: it');
    expect(repaired).toMatch(/Error: stateful_object: update had no effect.*zone: to restore it, apply with -replace/);
    expect(takeEvents(space).sort()).toEqual(['update fixed', 'update typed']);
    expect(requests).toEqual([expect.stringMatching(/^PUT (?!.*motto).*"note":null/)]);

    configure({ name: 'main', optional: 'motto = "m"', round: 2 });
    await run('apply', '-auto-approve', '-replace=stateful_object.fixed');
    stored.region = 'us';
    expect(await run('plan')).toMatch(/No changes.*region: to restore it, apply with -replace/);
  } finally {
    server.close();
  }
});
