import * as fs from 'node:fs';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { here } from '../process/support';
import { object, text } from '../../support/schemas';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const takes = (schema: object) => ({ requestBody: content(schema) });
const gives = (schema: object) => ({ responses: { 200: content(schema) } });

let count = 0;
function read(paths: object, selection: object = {}, rest: object = { openapi: '3.0.3' }) {
  const file = here(`${count++}.json`);
  fs.writeFileSync(file, JSON.stringify({ paths, ...rest }));
  return readOpenApi(file, { path: Object.keys(paths)[0], ...selection });
}

test('request and response are merged, out of their wrappers', () => {
  const size = { type: 'integer', nullable: true, minimum: 0, exclusiveMinimum: true };
  const { schema, http } = read({
    '/teams/{name}/pets': { post: takes(object({ pet: object({ name: text, size, pin: text }) })) },
    '/teams/{name}/pets/{petId}': {
      get: gives(object({ pet: object({ id: text, name: text, size, mother: { $ref: '#/cycle' } }) })),
      put: takes(object({ pet: object({ size, pin: text }) })),
      delete: {},
    },
  }, {}, { openapi: '3.0.3', cycle: object({ mother: { $ref: '#/cycle' } }) });
  expect(schema.properties).toEqual({
    id: { ...text, readOnly: true },
    apiId: { ...text, 'readOnly': true, 'x-stable': true },
    parent_name: { ...text, 'minLength': 1, 'x-replace': true },
    name: { ...text, 'x-replace': true, 'x-computed': true },
    size: { 'type': ['integer', 'null'], 'minimum': 0, 'exclusiveMinimum': 0, 'x-computed': true },
    pin: { ...text, writeOnly: true },
    mother: { ...object({ mother: {} }), readOnly: true },
  });
  expect(http).toMatchObject({
    response_key: 'pet', update: { method: 'PUT', path: '/teams/{parent_name}/pets/{id}', fields: ['size', 'pin'], request_key: 'pet' },
  });
});

test('Swagger 2 with no update replaces on every change', () => {
  const schema = object({ name: text });
  const type = read({
    '/pets': { post: { parameters: [{ in: 'body', schema }] } },
    '/pets/{pet_name}': { get: { responses: { 200: { schema } } }, delete: {} },
  }, {}, { swagger: '2.0' });
  expect(type.schema.properties).toMatchObject({ name: { 'x-replace': true } });
  expect(type.http).toMatchObject({ id_property: 'name', update: undefined });
});

test('a missing delete must be meant, and operations can be named', () => {
  const paths = { '/pets': { post: takes(object({ name: text })) }, '/pets/{id}': { get: {} }, '/pets/{pet}/remove': { post: {} } };
  expect(() => read(paths)).toThrow(/Nothing deletes[^]*deleteOperation/);
  expect(read(paths, { delete_operation: 'none' }).http.delete).toBeUndefined();
  expect(read(paths, { delete_operation: 'POST /pets/{pet}/remove' }).http.delete).toEqual({ method: 'POST', path: '/pets/{id}/remove' });
  expect(() => read(paths, { path: '/pet' })).toThrow(/no path \/pet\b[^]*: \/pets/);
});

test('neither the ID nor a wrapper is taken from a property that only looks like one', () => {
  const keys = (properties: object) => read({
    '/keys': { post: { ...takes(object({ armor: text })), ...gives(object(properties)) } },
    '/keys/{gpg_key_id}': { get: gives(object(properties)), delete: {} },
  }).http;
  expect(keys({ key_id: text, id: text }).id_property).toBe('id');
  expect(keys({ key: text, updated_by: object({ id: text }) })).toMatchObject({ id_property: 'key', response_key: undefined });
  expect(() => keys({ fingerprint: text })).toThrow(/Set idProperty.*fingerprint/);
});

test('objects that are made under another path are not made with PUT', () => {
  const body = takes(object({ name: text }));
  const paths = { '/sections/{id}': { get: {}, put: body, delete: {} }, '/projects/{project}/sections': { post: body } };
  expect(() => read(paths, { path: '/sections' })).toThrow('such as "POST /projects/{project}/sections"');
  const { schema, http } = read(paths, { path: '/sections', create_operation: 'POST /projects/{project}/sections' });
  expect([schema.required, http.create.path, http.update?.path]).toEqual([['project'], '/projects/{project}/sections', '/sections/{id}']);
});

test('3.1 says "or null" in its own ways', () => {
  const pet = object({ name: { type: ['string', 'null'] }, kind: { anyOf: [{ $ref: '#/kind' }, { type: 'null' }] } });
  const paths = { '/pets': { post: takes(pet) }, '/pets/{id}': { get: gives(pet), delete: {} } };
  expect(read(paths, {}, { openapi: '3.1.0', kind: { ...text, enum: ['cat'] } }).schema.properties)
    .toMatchObject({ name: { type: ['string', 'null'] }, kind: { type: ['string', 'null'], enum: ['cat', null] } });
});
