import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { z } from 'zod';
import { defineProvider, OpenApiOptions, openApiResources, ProviderDefinition } from '../../../../provider/sdk';
import { connectionOf } from '../../../../provider/rest/discover/connection';
import { Spec } from '../../../../provider/rest/spec/spec';
import { describeProvider } from '../../../../provider/sdk/runtime/describe';
import { apiOf, withApi } from '../../../../provider/sdk/runtime/openapi/expand';

// The parsers are a program file of their own only in the built package.
jest.mock('../../../../provider/schema/load-documents', () => ({
  loadDocuments: () => jest.requireActual('../../../../provider/documents'),
}));

const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-spec-'));
afterAll(() => fs.rmSync(directory, { recursive: true }));
afterEach(() => Object.keys(process.env).filter((name) => name.startsWith('PET_SHOP_')).forEach((name) => delete process.env[name]));

const properties = { id: { type: 'string' }, petName: { type: 'string' } };
const body = { content: { 'application/json': { schema: { type: 'object', properties } } } };
const answers = { responses: { 200: body } };
const keyParameter = { name: 'X-Key', in: 'header', required: true, schema: { type: 'string' } };
const SCHEMES = {
  bearer: { type: 'http', scheme: 'bearer' },
  basic: { type: 'http', scheme: 'basic' },
  key: { type: 'apiKey', in: 'header', name: 'X-Key' },
  app: { type: 'apiKey', in: 'header', name: 'X-App-Key' },
  oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/oauth/token', scopes: {} } } },
  query: { type: 'apiKey', in: 'query', name: 'sig' },
  cookie: { type: 'apiKey', in: 'cookie', name: 'sid' },
  tls: { type: 'mutualTLS' },
};
const URL = 'https://pets.example/v1';
let specs = 0;
/** The `security` of the spec, and that of its delete. */
let security: { root: object[]; own?: object[] };
beforeEach(() => (security = { root: [{ key: [], app: [] }] }));

function provider(schemes: (keyof typeof SCHEMES)[], options: Partial<OpenApiOptions> = {}, own: object = {}): ProviderDefinition {
  const specFile = `${specs++}.json`;
  fs.writeFileSync(path.join(directory, specFile), JSON.stringify({
    openapi: '3.1.0',
    security: security.root,
    components: { securitySchemes: Object.fromEntries(schemes.map((name) => [name, SCHEMES[name]])) },
    paths: {
      '/pets': { post: { requestBody: body, ...answers, parameters: schemes.includes('key') ? [keyParameter] : [] } },
      '/pets/{id}': { get: answers, put: { requestBody: body, ...answers }, delete: { ...answers, security: security.own } },
      '/settings': { get: answers, put: { requestBody: body, ...answers } },
    },
  }));
  const resources = openApiResources({ specFile, types: { pet: { path: '/pets' } }, ...options });
  const definition = defineProvider({ source: 'example.com/acme/pet-shop', version: '1.0.0', resources, ...own });
  const api = apiOf(definition, directory);
  expect(JSON.stringify(api)).not.toContain(directory);
  fs.rmSync(path.join(directory, specFile));
  return withApi(definition, api);
}

const connection = (definition: ProviderDefinition, block: Record<string, string>) => definition.resources!.pet.http!.connection(block);

/** The names of the provider block's arguments, with a star after each sensitive one. */
const argumentsOf = (definition: ProviderDefinition) =>
  Object.entries(describeProvider(definition).provider.attributes).map(([name, { sensitive }]) => name + (sensitive ? '*' : '')).join(' ');

test.each<[Partial<OpenApiOptions>, string]>([
  [{ headers: { Authorization: 'Bearer abc' } }, '"Authorization" in headers'],
  [{ types: { pet: { path: '/pets', query: { api_key: 'abc' } } } }, '"api_key" in query'],
  [{ baseUrl: `${URL}?access_token=abc` }, '"access_token" in the query of baseUrl'],
])('a literal credential in %j is not built into a provider', (options, place) => {
  expect(() => provider([], options)).toThrow(new RegExp(`${place}.* is a literal credential[^]*with auth`));
});

describe('the provider block', () => {
  test.each<[(keyof typeof SCHEMES)[], string]>([
    [[], 'token*'],
    [['basic'], 'username password*'],
    [['key', 'app'], 'api_key* api_key_app_key*'],
    [['oauth'], 'token* client_id client_secret* token_url scopes'],
    [['tls'], 'client_certificate* client_key*'],
  ])('has the credentials for %j', (schemes, expected) => {
    expect(argumentsOf(provider(schemes)).split(' ').sort()).toEqual(`base_url ${expected} ca_file`.split(' ').sort());
  });

  test('has the author\'s arguments too, and refuses one that clashes', () => {
    expect(argumentsOf(provider([], {}, { config: z.strictObject({ region: z.string() }) }))).toMatch(/^(?=.*region)(?=.*token\*)/);
    expect(() => provider([], {}, { config: z.object({ baseUrl: z.string() }) })).toThrow('Invalid config');
  });

  test('names where a credential is, and prefers the block to the environment', () => {
    const definition = provider(['bearer', 'basic']);
    Object.assign(process.env, { PET_SHOP_BASE_URL: URL, PET_SHOP_TOKEN: 'secret' });
    expect(connection(definition, {})).toMatchObject({ base_url: URL, bearer_token: { environment: 'PET_SHOP_TOKEN' } });
    process.env.PET_SHOP_PASSWORD = 'secret';
    expect(connection(definition, { username: 'me', base_url: 'https://other.example', ca_file: 'ca.pem' })).toMatchObject({
      base_url: 'https://other.example',
      ca_file: 'ca.pem',
      bearer_token: undefined,
      auth: { basic: { username: { provider: 'username' }, password: { environment: 'PET_SHOP_PASSWORD' } } },
    });
  });

  test('sends a token and keys that are needed together, and asks for one that is missing', () => {
    security = { root: [{ bearer: [], key: [], query: [], cookie: [] }] };
    const definition = provider(['bearer', 'key', 'query', 'cookie']);
    const block = { base_url: URL, token: 't', api_key: 'k', api_key_sig: 's' };
    expect(() => connection(definition, { ...block })).toThrow('Set api_key_sid (or PET_SHOP_API_KEY_SID) too');
    process.env.PET_SHOP_API_KEY_SID = 'c';
    expect(connection(definition, block)).toMatchObject({
      bearer_token: { provider: 'token' },
      secret_headers: { 'X-Key': { provider: 'api_key' } },
      secret_query: { sig: { provider: 'api_key_sig' } },
      secret_cookies: { sid: { environment: 'PET_SHOP_API_KEY_SID' } },
    });
  });

  test('sends a second key that only one operation needs, and refuses keys that are alternatives', () => {
    const block = { base_url: URL, api_key: 'k', api_key_app_key: 'a' };
    security = { root: [{ key: [] }], own: [{ key: [], app: [] }] };
    expect(Object.keys(connection(provider(['key', 'app']), block).secret_headers!)).toEqual(['X-Key', 'X-App-Key']);
    security = { root: [{ key: [] }, { app: [] }] };
    expect(() => connection(provider(['key', 'app']), block)).toThrow('more than one kind');
  });

  test('need not give a key that every type has', () => {
    security = { root: [{ bearer: [], key: [] }] };
    const definition = provider(['bearer', 'key'], { secretHeaders: { 'X-Key': { environment: 'KEY' } } });
    expect(connection(definition, { base_url: URL, token: 't' })).toMatchObject({ bearer_token: {}, secret_headers: { 'X-Key': {} } });
  });

  test('has what discover writes for credentials that are needed together', () => {
    const root = { openapi: '3.1.0', paths: {}, security: [{ basic: [], key: [], query: [] }] };
    const { basic, key, query } = SCHEMES;
    const spec = new Spec({ ...root, components: { securitySchemes: { basic, key, query } } }, 'api');
    expect(connectionOf(spec, URL).connection)
      .toMatchObject({ auth: { basic: {} }, secret_headers: { 'X-Key': {} }, secret_query: { sig: { environment: 'API_KEY_SIG' } } });
  });

  test('finds a relative token URL from the base URL', () => {
    expect(connection(provider(['oauth'], { baseUrl: URL }), { client_id: 'a', client_secret: 'b', scopes: 'read write' }).auth)
      .toMatchObject({ oauth2_client_credentials: { token_url: 'https://pets.example/oauth/token', scopes: ['read', 'write'] } });
  });

  test.each([
    [{ token: 't' }, 'has no base_url'],
    [{ base_url: 'pets.example', token: 't' }, 'Invalid base_url'],
    [{ base_url: URL }, 'has no credentials'],
    [{ base_url: URL, username: 'me' }, 'not complete'],
    [{ base_url: URL, token: 't', username: 'me', password: 'p' }, 'more than one kind'],
  ])('refuses %j', (block, message) => {
    expect(() => connection(provider(['bearer', 'basic']), block)).toThrow(message);
  });

  test('may have no credentials only if the author says so', () => {
    expect(() => connection(provider([]), { base_url: URL })).toThrow('has no credentials');
    expect(connection(provider(['bearer'], { anonymous: true }), { base_url: URL }))
      .toMatchObject({ base_url: URL, bearer_token: undefined });
  });
});

describe('a type', () => {
  test('takes options in camel case, and keeps the API\'s own names as they are', () => {
    const definition = provider(['bearer'], {
      headers: { 'X-Version': '2' },
      retries: 2,
      types: { pet: { path: '/pets', overrides: { petName: { writeOnly: true } }, goneWhen: { isDeleted: 'true' }, retries: 5 } },
    });
    expect(definition.resources!.pet).toMatchObject({
      retries: 5,
      http: { spec: { headers: { 'X-Version': '2' }, gone_when: { isDeleted: 'true' } } },
    });
    expect(describeProvider(definition).resources['pet-shop_pet'].attributes.pet_name.sensitive).toBe(true);
  });

  test('has no attribute for the API key', () => {
    const definition = provider(['key']);
    const { attributes } = describeProvider(definition).resources['pet-shop_pet'];
    expect(Object.keys(attributes).filter((name) => /key/.test(name))).toEqual([]);
    expect(connection(definition, { base_url: URL, api_key: 'k' }).secret_headers).toEqual({ 'X-Key': { provider: 'api_key' } });
  });

  test('uses its own credentials in place of the block\'s', () => {
    const definition = provider(['basic'], { types: { pet: { path: '/pets', bearerToken: { environment: 'OWN' } } } });
    const found = connection(definition, { base_url: URL, username: 'me', password: 'p' });
    expect([found.bearer_token, found.auth]).toEqual([{ environment: 'OWN' }, undefined]);
  });

  test('without a delete must be asked for, and then says so to its users', () => {
    expect(() => provider([], { types: { settings: { path: '/settings' } } })).toThrow(/"settings".*leave the object behind/);
    const definition = provider([], { types: { settings: { path: '/settings', deleteOperation: 'none' } } });
    expect(describeProvider(definition).resources['pet-shop_settings'].description).toContain('destroy only removes it from state');
  });

  test.each([
    [{ path: '/pets', delete_operation: 'none' }, /"pet".*no option "delete_operation".*deleteOperation/],
    [{ path: '/cats' }, /"pet".*\/cats/s],
    [{ path: '/pets', bearerToken: { command: { script: 'token.sh' } } }, /"pet".*script/],
  ])('is refused by name for %j', (pet, message) => {
    expect(() => provider([], { types: { pet } })).toThrow(message);
  });
});
