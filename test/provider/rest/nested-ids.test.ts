import { gives, load, takes } from './inline-spec';
import { scriptedApi } from './scripted-api';
import { fromPlain } from '../../../provider/core/json-plain';
import { list } from '../../../provider/engine/optional-methods';
import { object, text } from '../../support/schemas';

describe('an ID inside a property', () => {
  const parts = { metadata: object({ name: text, namespace: text, uid: text }), roleRef: object({ name: text }) };
  const paths = {
    '/spaces/{namespace}/maps': { post: { ...takes(parts), ...gives(object(parts)) }, get: gives({ type: 'array', items: object(parts) }) },
    '/spaces/{namespace}/maps/{name}': { get: gives(object(parts)), put: takes(parts), delete: {} },
  };

  test('is found from the spec, and replaces the object when it changes', () => {
    const { http, schema, isIdGuess } = load(paths);
    expect([http.id_property, isIdGuess]).toEqual(['metadata.name', undefined]);
    expect(schema).toMatchObject({ properties: { metadata: { properties: { name: { 'x-replace': true } } } } });
  });

  test('is taken from the answer to create, and from a list', async () => {
    const made = { metadata: { name: 'web-x7' } };
    const api = await scriptedApi({ 'POST /spaces/a/maps': [[201, made]], 'GET /spaces/a/maps': [[200, [made]]] }, load(paths).http);
    expect(await api.create({ namespace: 'a' })).toBe('a/web-x7');
    expect(await list(api.lifecycle, fromPlain({ namespace: 'a' }) as never)).toMatchObject([{ id: 'a/web-x7' }]);
  });

  test('comes before a property whose name only ends alike', () => {
    const thing = gives(object({ ...parts, driverName: text }));
    expect(load({ '/classes': { post: thing }, '/classes/{name}': { get: thing, delete: {} } }).http.id_property).toBe('metadata.name');
  });

  test('may be named by a path', () => {
    expect(load(paths, { id_property: 'metadata.uid' }).http.id_property).toBe('metadata.uid');
  });

  test.each(['metadata.nmae', 'nmae', 'metadata', 'metadata.name.first', 'metadata[*]'])('is refused as %s', (name) => {
    expect(() => load(paths, { id_property: name })).toThrow(/names no text or number/);
  });

  test('is never that of another object', () => {
    const owned = gives(object({ title: text, owner: object({ id: text }) }));
    expect(() => load({ '/pets': { post: owned }, '/pets/{id}': { get: owned, delete: {} } })).toThrow(/No property is known/);
  });
});

describe('a name that repeats the path', () => {
  const thing = gives(object({ name: text }));
  const type = () =>
    load({ '/v1/things': { post: { ...takes({ name: text }), ...thing } }, '/v1/things/{thing}': { get: thing, delete: {} } });

  test('is reported as a guess', () => expect(type().isIdGuess).toBe(true));

  test.each([
    ['things/k1', 'k1'], ['/v1/things/k1', 'k1'], ['https://api.example.com/v1/things/k1', 'k1'], ['feature/k1', 'feature/k1'],
  ])('%s gives the ID %s', async (name, id) => {
    expect(await (await scriptedApi({ 'POST /v1/things': [[201, { name }]] }, type().http)).create({})).toBe(id);
  });

  test.each([[200, 'things/k1'], [404, 'k1']])('is asked for if the user chose it: %d gives %s', async (status, id) => {
    const name = { name: 'things/k1' };
    const api = await scriptedApi({ 'POST /v1/things': [[201, name]], 'GET /v1/things/things%2Fk1': [[status, name]] }, type().http);
    expect(await api.create(name)).toBe(id);
  });
});
