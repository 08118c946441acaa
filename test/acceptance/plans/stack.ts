import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { text } from 'node:stream/consumers';
import { TerraformResource, TerraformStack } from 'cdktf';
import {
  Command, Handler, ResourceType, StatefulFile, StatefulMap, StatefulObject, StatefulProvider, StatefulResource, StatefulString,
} from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { listen } from '../../support/loopback';
import { installProvider, ROOT, workspace } from '../support';

/* One stack with every kind of resource. Each real object is a file, in the app's directory or in Terraform's. */

export const SECRET = 'the-secret-key';

const exampleFile = (file: string): string => fs.readFileSync(path.join(ROOT, 'examples', file), 'utf8');

const FILES = {
  'write.sh': `#!/bin/sh
cat > "$NAME.json"
case $NAME in
  object | hcl) printf '{"id":"%s","url":"/%s"}' "$NAME" "$NAME" > "$STATEFUL_OUTPUT" ;;
  secret) printf '{"id":"secret","key":"%s"}' "$(cat secret.key)" > "$STATEFUL_OUTPUT" ;;
esac
`,
  'read.sh': '#!/bin/sh\n[ -f "$NAME.json" ] || exit 44\ncat "$NAME.json"\n',
  'delete.sh': '#!/bin/sh\nrm "$NAME.json"\n',
  'secret.key': SECRET,
  'schema.sql': 'create table a ();\n',
  'user.mjs': exampleFile('typed/user.mjs'),
  'user.yaml': exampleFile('typed/user.yaml'),
  'note.py': exampleFile('universe/note.py'),
  'api.json': JSON.stringify(spec()),
};

function spec(): object {
  const properties = { id: { type: 'string', readOnly: true }, title: { type: 'string' }, url: { type: 'string', readOnly: true } };
  const content = (more: object) => ({ 'application/json': { schema: { type: 'object', properties: { ...properties, ...more } } } });
  const whole = content({ region: { type: 'string' } });
  const responses = { 200: { description: 'The project', content: whole } };
  return {
    openapi: '3.0.3',
    info: { title: 'Projects', version: '1' },
    paths: {
      '/projects': { post: { requestBody: { content: whole }, responses } },
      '/projects/{id}': {
        parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }],
        get: { responses },
        patch: { requestBody: { content: content({}) }, responses },
        delete: { responses: { 204: { description: 'Deleted' } } },
      },
    },
  };
}

export interface Variant {
  /** Goes into a key that changes in place. */
  readonly size?: string;
  /** Goes into a key whose change replaces the object. */
  readonly region?: string;
  /** Adds one imported resource of each kind that can be imported. */
  readonly imports?: boolean;
}

export interface World {
  readonly app: Workspace;
  synth(variant?: Variant): void;
  stop(): void;
}

export async function startWorld(terraform?: string): Promise<World> {
  const app = workspace({ terraform, files: FILES, provider: path.join(ROOT, 'examples/notes-provider/provider.ts') });
  installProvider(app, '--as', 'universe');
  // No test deletes a project.
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const id = request.method === 'POST' ? 'p1' : path.basename(request.url!);
    const file = `project-${id}.json`;
    if (request.method !== 'POST' && !app.exists(file)) return response.writeHead(404).end();
    if (body) app.write(file, JSON.stringify({ ...app.exists(file) && JSON.parse(app.read(file)), ...JSON.parse(body) }));
    return response.end(JSON.stringify({ ...JSON.parse(app.read(file)), id, url: `/projects/${id}` }));
  });
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  return { app, synth: (variant = {}) => app.synth((stack) => define(stack, app, baseUrl, variant)), stop: () => server.close() };
}

function define(stack: TerraformStack, app: Workspace, baseUrl: string, { size = 'small', region = 'east', imports }: Variant): void {
  const commands = (name: string) => ({
    environment: { NAME: name },
    onCreate: Command.script('write.sh'),
    onRead: Command.script('read.sh'),
    onUpdate: Command.script('write.sh'),
    onDelete: Command.script('delete.sh'),
  });
  const desired = { size, region };
  const replaceOn = ['region'];
  new StatefulProvider(stack, 'stateful');
  new StatefulMap(stack, 'map', { desired, replaceOn, ...commands('map') });
  // A string has no keys, so it is replaced only when it has no update command.
  const onUpdate = region === 'east' ? Command.script('write.sh') : undefined;
  new StatefulString(stack, 'string', { desired: `${size} ${region}`, ...commands('string'), onUpdate });
  new StatefulObject(stack, 'object', { desired, replaceOn, triggerFiles: ['*.sql'], ...commands('object') });
  const outputOptions = { sensitiveOutputs: ['key'], stableOutputs: ['id'] };
  new StatefulObject(stack, 'secret', { desired, replaceOn, ...outputOptions, ...commands('secret') });
  new StatefulFile(stack, 'file', { path: `${region}.conf`, content: `port = 80\nsize = ${size}\n` });

  const users = new ResourceType(stack, 'user', { schemaFile: 'user.yaml', handler: Handler.fromModule('user.mjs') });
  new StatefulResource(stack, 'typed', { resourceType: users, desired: { userName: region, groups: [size] } });
  const projects = ResourceType.fromOpenApi(stack, 'project', { specFile: 'api.json', path: '/projects', baseUrl });
  new StatefulResource(stack, 'rest', { resourceType: projects, desired: { title: size, region } });

  const plain = (type: string, name: string, attributes: object): TerraformResource => {
    const resource = new TerraformResource(stack, name, { terraformResourceType: type });
    Object.entries(attributes).forEach(([key, value]) => resource.addOverride(key, value));
    return resource;
  };
  stack.addOverride('terraform.required_providers.universe', { source: 'terraform.local/cdktf-stateful/universe' });
  stack.addOverride('terraform.required_providers.notes', { source: 'example.com/acme/notes' });
  stack.addOverride('provider.universe', [{ executor: 'python3', script: app.path('note.py'), id_key: 'path' }]);
  stack.addOverride('provider.notes', [{ directory: app.path('notes') }]);
  // Without `construct`, this is what plain HCL gives the provider. Terraform's directory is three levels below the app's.
  const script = (name: string) => ({ script: `../../../${name}.sh` });
  const hclCommands = { on_create: script('write'), on_read: script('read'), on_update: script('write'), on_delete: script('delete') };
  plain('stateful_object', 'hcl', { desired, replace_on: replaceOn, environment: { NAME: 'hcl' }, ...hclCommands });
  plain('universe', 'universe', { config: JSON.stringify({ text: size }) });
  plain('notes_note', 'built', { title: size, folder: region });

  if (!imports) return;
  new StatefulObject(stack, 'old_object', { desired, ...commands('old') }).importFrom('old');
  new StatefulFile(stack, 'old_file', { path: 'old.conf', content: 'port = 80\n' }).importFrom('old.conf');
  new StatefulResource(stack, 'old_typed', { resourceType: users, desired: { userName: 'old' } }).importFrom('old');
  new StatefulResource(stack, 'old_rest', { resourceType: projects, desired: { title: 'Old' } }).importFrom('old');
  plain('universe', 'old_universe', { config: JSON.stringify({ text: 'old' }) }).importFrom('old-note.json');
  plain('notes_note', 'old_built', { title: 'Old' }).importFrom('old');
}
