import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { AddressInfo } from 'node:net';
import * as os from 'node:os';
import * as path from 'node:path';
import { fix, messageOf, paragraphs, render, spelled, timeLimitFix } from '../../../../provider/core/diagnostic';
import { mapValues } from '../../../../provider/core/json';
import { Call } from '../../../../provider/protocol/provider';
import { Attributes } from '../../../../provider/protocol/value';
import { defineProvider, defineResource, openApiResources, ProviderDefinition } from '../../../../provider/sdk';
import { apiOf, withApi } from '../../../../provider/sdk/runtime/openapi/expand';
import { providerOf } from '../../../../provider/sdk/runtime/provider';

// The parsers are a program file of their own only in the built package.
jest.mock('../../../../provider/schema/load-documents', () => ({
  loadDocuments: () => jest.requireActual('../../../../provider/documents'),
}));

const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-wording-'));
process.env.XDG_STATE_HOME = directory;
afterAll(() => fs.rmSync(directory, { recursive: true }));

const TOKEN = 'a-long-secret-token';
const SAID = 'the delete command is disabled for write_only.users. Check baseUrl, or raise timeoutSeconds. It may have ended';
const IDENTITY = { source: 'example.com/acme/notes', version: '1.0.0' };
const schema = { type: 'object', properties: { id: { type: 'string', readOnly: true }, title: { type: 'string' } } } as const;

/** What the user of this provider is told when a create fails. */
async function failedCreate(definition: ProviderDefinition, block: Attributes): Promise<string> {
  const fail = (error: unknown) => {
    throw error;
  };
  const call: Call = { signal: new AbortController().signal, warn: () => undefined, fail, log: () => undefined };
  const provider = providerOf(definition);
  provider.configure({ config: { ...mapValues(provider.schema.attributes, () => null), ...block } }, call);
  const resource = provider.resources.notes_note;
  const config = { ...mapValues(resource.schema.attributes, () => null), title: 'a' };
  const { planned } = await resource.plan({ prior: null, config }, call);
  return Promise.resolve(resource.create({ planned, config }, call)).then(() => 'It was created.', messageOf);
}

describe('a built provider changes nothing but secrets in', () => {
  test('what its author\'s code throws', async () => {
    const message = await failedCreate(defineProvider({
      ...IDENTITY,
      config: { type: 'object', properties: { token: { type: 'string', writeOnly: true } } },
      resources: { note: defineResource({ schema, create: () => Promise.reject(new Error(`${SAID} for ${TOKEN}`)) }) },
    }), { token: TOKEN });
    expect(message).toContain(`The provider failed: ${SAID} for (secret).`);
    expect(message).not.toContain('provider\'s author');
  });

  test('what a server answers', async () => {
    const server = createServer((_request, response) => response.writeHead(400).end(`${SAID} for ${TOKEN}`));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const body = { content: { 'application/json': { schema } } };
    const answers = { responses: { 200: body } };
    const paths = { '/notes': { post: { requestBody: body, ...answers } }, '/notes/{id}': { get: answers, delete: answers } };
    fs.writeFileSync(path.join(directory, 'spec.json'), JSON.stringify({ openapi: '3.1.0', paths }));
    const resources = openApiResources({ specFile: 'spec.json', types: { note: { path: '/notes' } } });
    const definition = defineProvider({ ...IDENTITY, resources });
    const block = { base_url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, token: TOKEN };
    const message = await failedCreate(withApi(definition, apiOf(definition, directory)), block).finally(() => server.close());
    expect(message).toContain(`${SAID} for (secret)`);
    expect(message).toContain('Check the values, and base_url.');
  });
});

test('a built provider names a write-only attribute as its user writes it', () => {
  const password = { type: 'string', writeOnly: true, minLength: 8 } as const;
  const note = defineResource({ schema: { type: 'object', properties: { password } }, create: () => undefined });
  const resource = providerOf(defineProvider({ ...IDENTITY, resources: { note } })).resources.notes_note;
  const fail = jest.fn();
  const config = { ...mapValues(resource.schema.attributes, () => null), password_wo: 'short' };
  resource.validate({ config }, { signal: new AbortController().signal, warn: () => undefined, fail, log: () => undefined });
  expect(fail.mock.calls).toMatchObject([[{ summary: 'Invalid password_wo', path: ['password_wo'] }]]);
});

test('a diagnostic is rendered for its reader', () => {
  const text = paragraphs('It failed.', '', [
    spelled(['baseUrl', 'base_url'], (name) => `Check ${name}.`),
    fix('retries', 'Set retries.'),
    timeLimitFix((limit) => `Raise ${limit}.`),
  ]);
  expect([{}, { isBuilt: true }, { isBuilt: true, timeLimit: 'timeouts' }].map((reader) => render(text, reader))).toEqual([
    'It failed.\n\nCheck baseUrl. Set retries. Raise timeoutSeconds.',
    'It failed.\n\nCheck base_url. (For the provider\'s author: Set retries. Raise timeoutSeconds.)',
    'It failed.\n\nCheck base_url. (For the provider\'s author: Set retries.) Raise timeouts.',
  ]);
});
