import { content, gives, load, takes } from './inline-spec';
import { scriptedApi } from './scripted-api';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { normalize } from '../../../provider/engine/optional-methods';
import { typedKind } from '../../../provider/resources/typed/real';
import { shapeOf } from '../../../provider/schema/build-shape';
import { isSecret } from '../../../provider/schema/shape';
import { object, text } from '../../support/schemas';

const integer = { type: 'integer' };
const listOf = (items: object) => ({ type: 'array', items });
const pets = (sent: Record<string, object>, read: Record<string, object>, selection = {}) => load({
  '/pets': { post: { ...takes(sent), ...gives(object({ id: integer, ...read })) } },
  '/pets/{id}': { get: gives(object({ id: integer, ...read })), patch: takes(sent), delete: {} },
}, selection);
const asSent = ({ schema }: ReturnType<typeof load>, real: object, desired: object) =>
  toPlain(typedKind(shapeOf(schema)).accept(fromPlain(real), fromPlain(desired)));

describe('a reference that comes back as an object', () => {
  const site = object({ id: integer, number: integer, name: text });
  const type = () => pets(
    { site: integer, status: text, tags: listOf(integer), owner_id: integer, rack: { oneOf: [integer, object({ name: text })] } },
    { site, status: object({ value: text, label: text }), tags: listOf(site), owner: site, rack: site },
  );
  const one = { id: 1, number: 40, name: 'a' };
  const real = { site: one, status: { value: 'active', label: 'Active' }, tags: [one, { id: 2 }], owner: one, rack: one };

  test('is one ordinary attribute', () => {
    expect(shapeOf(type().schema).properties.filter(({ writeOnly, shape }) => writeOnly || isSecret(shape))).toEqual([]);
    expect(asSent(type(), real, { site: 9 })).toMatchObject({ site: 1, status: 'active', tags: [1, 2], owner_id: 1, rack: 1 });
    expect(asSent(type(), { site: null, tags: [] }, { site: 9 })).toMatchObject({ site: null, tags: [] });
  });

  test('is read in the form in which it was sent', () => {
    expect(asSent(type(), real, { site: 40, rack: { name: 'a' } })).toMatchObject({ site: 40, rack: one });
  });

  test('may be named by readAs for each item', () => {
    const overrides = { tags: { read_as: 'tags[*].title' } };
    const named = pets({ tags: listOf(text) }, { tags: listOf(object({ title: text })) }, { overrides });
    expect(asSent(named, { tags: [{ title: 'a' }, { title: 'b' }] }, {})).toMatchObject({ tags: ['a', 'b'] });
  });
});

test('an input that responses spell otherwise is one attribute', () => {
  const type = pets({ FriendlyName: text }, { friendly_name: text });
  expect(shapeOf(type.schema).properties).toMatchObject([{ name: 'FriendlyName', attribute: 'friendly_name', writeOnly: false }]);
  expect(asSent(type, { friendly_name: 'b' }, { FriendlyName: 'a' })).toMatchObject({ FriendlyName: 'b' });
});

describe('a property that is removed from a PATCH', () => {
  const sent = {
    note: text, size: { ...integer, default: 3 }, tags: listOf(text), nick: { ...text, nullable: true }, password: text,
    locked: { type: 'boolean' }, home: object({ city: text }), age: integer,
  };
  const previous = { note: 'a', size: 1, tags: ['a'], nick: 'a', password: 'a', locked: true, home: { city: 'a' }, age: 1 };
  const removal = async ({ http }: ReturnType<typeof load>) => {
    const { lifecycle, requests } = await scriptedApi({ 'PATCH /pets/7': [[204]] }, http);
    await lifecycle.change('update', { id: '7', desired: fromPlain({}), previous: fromPlain(previous) });
    return JSON.parse(requests[0].body);
  };

  test('is sent as its default or as empty, unless it may be null or has no harmless value', async () => {
    expect(await removal(pets(sent, sent)))
      .toEqual({ note: '', size: 3, tags: [], nick: null, password: null, locked: null, home: { city: '' }, age: null });
  });

  test('is null in a merge patch', async () => {
    const patch = { requestBody: content(object(sent), 'application/merge-patch+json') };
    const type = load({ '/pets': { post: takes(sent) }, '/pets/{id}': { get: gives(object(sent)), patch, delete: {} } });
    expect(new Set(Object.values(await removal(type)))).toEqual(new Set([null]));
  });
});

test.each(['7', '1/7'])('a parent that has a parent may be given as %s', async (task) => {
  const note = { task_id: integer, body: text };
  const notes = '/projects/{project_id}/tasks/{task_id}/notes';
  const type = load({ [notes]: { post: takes(note) }, [`${notes}/{id}`]: { get: gives(object(note)), delete: {} } });
  const api = await scriptedApi({ 'POST /projects/1/tasks/7/notes': [[201, { id: 3 }]] }, type.http);
  const values = { project_id: '1', task_id: task };
  expect(type.schema).toMatchObject({ properties: { task_id: { type: 'string' } } });
  expect(await api.create(values)).toBe('1/7/3');
  expect(api.requests[0].body).toBe('{"task_id":7}');
  expect(toPlain(await normalize(api.lifecycle, fromPlain(values)))).toEqual({ project_id: '1', task_id: '7' });
});

test.each([['/secret/data', true], ['/secret/roles', false], ['/data', false]])('whether the data in %s is hidden: %s', (at, hidden) => {
  const item = { name: text, data: text };
  const { schema } = load({ [at]: { post: takes(item) }, [`${at}/{name}`]: { get: gives(object(item)), delete: {} } });
  expect(shapeOf(schema).properties.map(({ shape }) => isSecret(shape))).toEqual([false, hidden]);
});

test('the content of a secret is hidden, and a field that is described as write-only is not compared', () => {
  const secret = { name: text, data: text, stringData: { ...text, description: 'It is provided as a write-only input field.' } };
  const { schema } = load({ '/secrets': { post: takes(secret) }, '/secrets/{name}': { get: gives(object(secret)), delete: {} } });
  expect(shapeOf(schema).properties.map(({ name, writeOnly, shape }) => [name, writeOnly, isSecret(shape)]))
    .toEqual([['name', false, false], ['data', false, true], ['stringData', true, true]]);
});

test('a number stays a number in a text whose format is int-or-string', () => {
  const port = { ...text, format: 'int-or-string' };
  const type = pets({ port }, { port });
  expect([80, 'http'].map((value) => asSent(type, { port: value }, {}))).toMatchObject([{ port: 80 }, { port: 'http' }]);
});
