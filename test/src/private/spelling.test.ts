import * as fs from 'node:fs';
import * as path from 'node:path';
import * as api from 'cdktf-stateful';
import { newStack } from '../support';
import { here } from '../../provider/process/support';

const ROOT = path.join(__dirname, '../../..');
const TYPES = Object.assign({}, ...[ROOT, path.join(ROOT, 'node_modules/cdktf')].map((directory) =>
  JSON.parse(fs.readFileSync(path.join(directory, '.jsii'), 'utf8')).types));

const run = api.Command.shell('true');
const secret = api.Secret.fromEnvironment('SECRET');
const handler = api.Handler.fromCommands({});
const object = (props) => new api.StatefulObject(newStack(), 'thing', { desired: {}, ...props });
const type = (scope, props = {}) => new api.ResourceType(scope, 'kind', { handler, schema: { properties: { name: {} } }, ...props });

function listedSpec(): string {
  const projects = { post: {}, get: { responses: { 200: { schema: { items: {} } } } } };
  const paths = { '/projects': projects, '/projects/{id}': { delete: {} } };
  fs.writeFileSync(here('listed.json'), JSON.stringify({ swagger: '2.0', paths }));
  return here('listed.json');
}

/** For each interface, a valid use of it with some more keys. */
const USES = {
  CommandOptions: (more) => object({ onRead: api.Command.exec(['true'], more) }),
  ShellOptions: (more) => object({ onRead: api.Command.shell('true', more) }),
  ScriptOptions: (more) => object({ onRead: api.Command.script(__filename, more) }),
  LifecycleCommands: (more) => object({ handler: api.Handler.fromCommands(more) }),
  WorkerOptions: (more) => object({ handler: api.Handler.fromWorker(run, more) }),
  SshOptions: (more) => object({ ssh: { host: 'localhost', ...more } }),
  StatefulProviderProps: (more) => new api.StatefulProvider(newStack(), 'thing', more),
  StatefulMapProps: (more) => new api.StatefulMap(newStack(), 'thing', { desired: {}, ...more }),
  StatefulStringProps: (more) => new api.StatefulString(newStack(), 'thing', { desired: '', ...more }),
  StatefulObjectProps: object,
  ResourceTypeProps: (more) => type(newStack(), more),
  OpenApiProps: (more) => api.ResourceType.fromOpenApi(newStack(), 'thing', {
    specFile: path.join(ROOT, 'examples/openapi/api.yaml'), path: '/projects', baseUrl: 'http://127.0.0.1', ...more,
  }),
  OpenApiOverride: (more) => USES.OpenApiProps({ overrides: { name: { ...more } } }),
  OpenApiPaging: (more) => USES.OpenApiProps({ specFile: listedSpec(), paging: { ...more } }),
  OpenApiJob: (more) => USES.OpenApiProps({ job: { status: 'state', done: ['ok'], ...more } }),
  ApiKeyOptions: (more) => USES.OpenApiProps({ auth: api.HttpAuth.apiKey({ key: secret, header: 'X-Key', ...more }) }),
  OAuth2ClientCredentialsOptions: (more) => USES.OpenApiProps({
    auth: api.HttpAuth.oauth2ClientCredentials({ tokenUrl: 'http://127.0.0.1', clientId: 'id', clientSecret: secret, ...more }),
  }),
  StatefulResourceProps: (more, scope = newStack()) =>
    new api.StatefulResource(scope, 'thing', { resourceType: type(scope), desired: {}, ...more }),
  StatefulDataProps: (more, scope = newStack()) =>
    new api.StatefulData(scope, 'thing', { resourceType: type(scope), objectId: '1', ...more }),
  StatefulDataListProps: (more, scope = newStack()) => new api.StatefulDataList(scope, 'thing', { resourceType: type(scope), ...more }),
  StatefulFileProps: (more) => new api.StatefulFile(newStack(), 'thing', { path: 'file', content: '', ...more }),
  StatefulQueryProps: (more) => new api.StatefulQuery(newStack(), 'thing', { command: run, ...more }),
  StatefulEphemeralProps: (more) => new api.StatefulEphemeral(newStack(), 'thing', { onOpen: run, ...more }),
  StatefulActionProps: (more) => new api.StatefulAction(newStack(), 'thing', { command: run, ...more }),
};

function optionalProps(name: string): string[] {
  const { properties = [], interfaces = [] } = TYPES[name];
  return [...properties.filter(({ optional }) => optional).map((property) => property.name), ...interfaces.flatMap(optionalProps)];
}

test('every interface with an optional prop is tried, itself or through one that extends it', () => {
  const withBases = (name: string) => [name, ...(TYPES[name].interfaces ?? []).flatMap(withBases)];
  const tried = Object.keys(USES).flatMap((name) => withBases(`cdktf-stateful.${name}`));
  const ours = Object.keys(TYPES).filter((name) => name.startsWith('cdktf-stateful.') && TYPES[name].datatype);
  expect(tried).toEqual(expect.arrayContaining(ours.filter((name) => optionalProps(name).length > 0)));
});

test.each(Object.entries(USES))('%s refuses each of its props misspelt, and lets a foreign key through', (name, use) => {
  expect(() => use({ colour: 'red' })).not.toThrow();
  // `bundle` is in CommandOptions because that is the released type of a module's options. Of these, only a script takes it.
  const props = optionalProps(`cdktf-stateful.${name}`).filter((prop) => prop !== 'bundle' || name === 'ScriptOptions');
  expect(props.length).toBeGreaterThan(0);
  for (const prop of props) {
    const misspelt = prop.toUpperCase();
    expect(() => use({ [prop]: undefined, [misspelt]: 1 })).toThrow(`${misspelt} is not a prop, and would be ignored. Write ${prop},`);
  }
});

test.each([
  ['StatefulActionProps', { ssh: { host: 'localhost' } }, /^test\/thing: ssh is not a prop of StatefulAction.* one of Command.shell/],
  ['StatefulQueryProps', { secrets: {} }, 'secrets is not a prop of StatefulQuery'],
  ['StatefulMapProps', { handler }, /handler is not a prop of StatefulMap.* one of StatefulObject, ResourceType\.$/],
  ['StatefulResourceProps', { sensitive: true }, 'sensitive is not a prop of StatefulResource'],
  ['ResourceTypeProps', { replaceOn: ['name'] }, 'replaceOn is not a prop of ResourceType'],
  ['ScriptOptions', { interpreter: ['bash'] }, /onRead.interpreter is not a prop of Command.script.* one of Command.shell\.$/],
  ['StatefulFileProps', { onDelete: run }, 'onDelete is not a prop, so its command would never run. Leave it out.'],
])('%s refuses %j, which belongs elsewhere', (name, more, message) => {
  expect(() => USES[name](more)).toThrow(message);
});

test('a module refuses a misspelt option', () => {
  expect(() => object({ handler: api.Handler.fromModule('handler.ts', { secret: {} } as never) })).toThrow('Write secrets');
});
