import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { loadTypes } from '../../../provider/resources/typed/definitions';

// The parsers are a program file of their own only in the built package.
jest.mock('../../../provider/schema/load-documents', () => ({
  loadDocuments: () => jest.requireActual('../../../provider/documents'),
}));

const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-lazy-'));
afterAll(() => {
  delete process.env.STATEFUL_TYPES;
  fs.rmSync(directory, { recursive: true });
});

test('a type is checked when it is first used, from the files as they were at the start', async () => {
  const schema = { type: 'object', properties: { name: { type: 'string' } } };
  const body = { content: { 'application/json': { schema } } };
  const answers = { responses: { 200: body } };
  const paths = { '/pets': { post: { requestBody: body, ...answers } }, '/pets/{name}': { get: answers, delete: answers } };
  const openapi = { spec_file: 'spec.json', base_url: 'https://pets.example' };
  const types = {
    pet: { openapi: { ...openapi, path: '/pets' } },
    note: { schema_file: 'note.json', handler: { module: 'note.mjs' } },
    cat: { openapi: { ...openapi, path: '/cats' } },
  };
  const files = Object.entries({ 'spec.json': { openapi: '3.1.0', paths }, 'note.json': schema, 'types.json': { types } });
  files.forEach(([name, content]) => fs.writeFileSync(path.join(directory, name), JSON.stringify(content)));
  process.env.STATEFUL_TYPES = path.join(directory, 'types.json');

  const [pet, note, cat] = await loadTypes('stateful');
  files.forEach(([name]) => fs.writeFileSync(path.join(directory, name), '{}'));
  expect(pet.settings.handler?.http?.delete).toMatchObject({ method: 'DELETE', path: expect.stringContaining('/pets/') });
  expect(note.shape.properties).toMatchObject([{ name: 'name' }]);
  expect(() => cat.shape).toThrow(expect.objectContaining({ summary: expect.stringContaining('Invalid type "cat"') }));
});
