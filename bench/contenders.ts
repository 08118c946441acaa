import { TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';

/* The same job, done in each way: object NAME is the file `$OBJECTS/NAME`, which holds its value as JSON. */

export interface Contender {
  readonly name: string;
  readonly label: string;
  /** Whether it does the job, or only has Terraform track values. */
  readonly works: boolean;
  /** Whether it needs our own provider, `stateful`. */
  readonly usesStateful?: true;
  /** Whether it is a peer, whose provider is given by a flag of its name. */
  readonly isPeer?: true;
  /** The entry file of a provider that is built for it. */
  readonly entry?: string;
  /** The `--runtime` of that build. Default: a single executable. */
  readonly runtime?: string;
  define(stack: TerraformStack, job: Job): void;
}

export interface Job {
  readonly names: readonly string[];
  readonly version: string;
  /** Of a REST API that keeps its objects in the same files. */
  readonly url: string;
}

export function valueOf(name: string, version: string): { name: string; version: string } {
  return { name, version };
}

const FILE = '"$OBJECTS/$NAME"';
const WRITE = `cat > ${FILE}`;
const WRITE_VARIABLE = `printf %s "$VALUE" > ${FILE}`;
const REMOVE = `rm ${FILE}`;

export const MODULE = `
import * as fs from 'node:fs';
const file = ({ desired }) => process.env.OBJECTS + '/' + desired.name;
const write = (context) => fs.writeFileSync(file(context), JSON.stringify(context.desired));
export default {
  create: write,
  read: (context) => (fs.existsSync(file(context)) ? JSON.parse(fs.readFileSync(file(context), 'utf8')) : null),
  update: write,
  delete: (context) => fs.rmSync(file(context)),
};`;

const SCHEMA = { type: 'object', properties: { name: { type: 'string' }, version: { type: 'string' } } };

const builtEntry = (name: string): string => `
import { defineProvider, defineResource } from 'cdktf-stateful/provider';
${MODULE.replace('export default', 'const methods =')}
const item = defineResource({ schema: ${JSON.stringify(SCHEMA)}, ...methods });
export default defineProvider({ source: 'example.com/bench/${name}', version: '1.0.0', resources: { item } });`;

const COMMANDS = {
  onUpdate: Command.shell(WRITE),
  onRead: Command.shell(`test -f ${FILE} || exit 44; cat ${FILE}`),
  onDelete: Command.shell(REMOVE),
};

/** All objects of a type share its commands, so each takes the name from its input. */
const FROM_INPUT = 'read -r VALUE; NAME=${VALUE#*name\\":\\"}; NAME=${NAME%%\\"*}';

const TYPED_COMMANDS = {
  onUpdate: Command.shell(`${FROM_INPUT}; ${WRITE_VARIABLE}`),
  onRead: Command.shell(`${FROM_INPUT}; test -f ${FILE} || exit 44; cat ${FILE}`),
  onDelete: Command.shell(`${FROM_INPUT}; ${REMOVE}`),
};

/** Like terraform-provider-shell, it has a command of its own for create. That reports the name as the ID, as `onList` does. */
const LISTED_COMMANDS = {
  ...TYPED_COMMANDS,
  onCreate: Command.shell(`${FROM_INPUT}; ${WRITE_VARIABLE}; printf '{"id":"%s"}' "$NAME" > "$STATEFUL_OUTPUT"`),
  onList: Command.shell(
    `printf [; find "$OBJECTS" -type f -name 'o[0-9]*' -exec awk 1 {} + | sed -E 's/"name":("[^"]*")/"id":\\1,&/' | paste -sd, -; echo ]`,
  ),
};

const BYTES_WITH_EMPTY_PADDING = 528;

type Block = (name: string, value: ReturnType<typeof valueOf>) => object;

/** A contender written straight in Terraform's JSON. Keys are paths such as `resource.null_resource`. */
function blocks(kinds: Record<string, Block>, settings: (url: string) => object = () => ({})): Contender['define'] {
  return (stack, { names, version, url }) => {
    for (const [kind, block] of Object.entries(kinds)) {
      stack.addOverride(kind, Object.fromEntries(names.map((name) => [name, block(name, valueOf(name, version))])));
    }
    Object.entries(settings(url)).forEach(([path, value]) => stack.addOverride(path, value));
  };
}

function typed(typeOf: (stack: TerraformStack, url: string) => ResourceType): Contender['define'] {
  return (stack, { names, version, url }) => {
    const resourceType = typeOf(stack, url);
    names.forEach((name) => new StatefulResource(stack, name, { resourceType, desired: valueOf(name, version) }));
  };
}

/** The settings of a stack that uses a peer. */
function peer(name: string, settings?: object): object {
  return {
    [`terraform.required_providers.${name}.source`]: `terraform.local/bench/${name}`,
    ...settings && { [`provider.${name}`]: settings },
  };
}

/** A `null_resource` with as many bytes of state as one of our resources, to show what those bytes cost Terraform. */
function padded(stateBytes: number): Pick<Contender, 'works' | 'define'> {
  const padding = 'x'.repeat(stateBytes - BYTES_WITH_EMPTY_PADDING);
  return { works: false, define: blocks({ 'resource.null_resource': (_name, value) => ({ triggers: { ...value, padding } }) }) };
}

function built(provider: string): Pick<Contender, 'works' | 'entry' | 'define'> {
  const required = { [`terraform.required_providers.${provider}.source`]: `example.com/bench/${provider}` };
  const define = blocks({ [`resource.${provider}_item`]: (_name, value) => value }, () => required);
  return { works: true, entry: builtEntry(provider), define };
}

function localExec(command: string, environment: object, when?: 'destroy'): object {
  return { 'local-exec': { command, environment, when } };
}

const written = (name: string, value: object): object => localExec(WRITE_VARIABLE, { NAME: name, VALUE: JSON.stringify(value) });
const removed = localExec(REMOVE, { NAME: '${self.triggers.name}' }, 'destroy');

export const CONTENDERS: readonly Contender[] = [
  { name: 'data', label: '`terraform_data`', works: false, define: blocks({ 'resource.terraform_data': (_name, input) => ({ input }) }) },
  {
    name: 'null',
    label: '`null_resource`',
    works: false,
    define: blocks({ 'resource.null_resource': (_name, triggers) => ({ triggers }) }),
  },
  { name: 'null-built', label: '`null_resource`, padded to 0.9 KB', ...padded(921) },
  { name: 'null-typed', label: '`null_resource`, padded to 1.1 KB', ...padded(1112) },
  { name: 'null-object', label: '`null_resource`, padded to 3.4 KB', ...padded(3352) },
  {
    name: 'local-exec',
    label: '`null_resource` with `local-exec`',
    works: true,
    define: blocks({ 'resource.null_resource': (name, triggers) => ({ triggers, provisioner: [written(name, triggers), removed] }) }),
  },
  {
    name: 'trio',
    label: 'Hand-wired trio',
    works: true,
    usesStateful: true,
    define: blocks({
      'data.external': (name) => ({ program: ['sh', '-c', 'cat "$OBJECTS/$0" 2>/dev/null || echo {}', name] }),
      'resource.stateful_map': (name, desired) => ({
        desired,
        real: `\${data.external.${name}.result}`,
        provisioner: [localExec(REMOVE, { NAME: '${self.desired.name}' }, 'destroy')],
      }),
      'resource.null_resource': (name, value) => ({
        triggers: { hash: `\${stateful_map.${name}.hash}` },
        provisioner: [written(name, value)],
      }),
    }),
  },
  {
    name: 'shell',
    label: 'terraform-provider-shell',
    works: true,
    isPeer: true,
    define: blocks(
      {
        'resource.shell_script': (name, value) => ({
          lifecycle_commands: {
            create: `${WRITE_VARIABLE}; cat ${FILE}`,
            read: `cat ${FILE}`,
            update: `${WRITE_VARIABLE}; cat ${FILE}`,
            delete: REMOVE,
          },
          environment: { NAME: name, VALUE: JSON.stringify(value) },
        }),
      },
      () => peer('shell', { enable_parallelism: true }),
    ),
  },
  {
    name: 'customcrud',
    label: 'customcrud',
    works: true,
    isPeer: true,
    define: blocks(
      {
        'resource.customcrud': (name, input) => {
          const hook = (text: string): string => `sh -c '${text.replaceAll('$NAME', name)}'`;
          const write = hook(`${WRITE}; echo {\\"id\\":\\"${name}\\"}`);
          return { hooks: { create: write, read: hook(`cat ${FILE}`), update: write, delete: hook(REMOVE) }, input };
        },
      },
      () => peer('customcrud'),
    ),
  },
  {
    name: 'restapi',
    label: 'terraform-provider-restapi',
    works: true,
    isPeer: true,
    define: blocks(
      { 'resource.restapi_object': (_name, value) => ({ path: '/items', data: JSON.stringify(value) }) },
      (uri) => peer('restapi', { uri, id_attribute: 'name', write_returns_object: true }),
    ),
  },
  {
    name: 'restful',
    label: 'terraform-provider-restful',
    works: true,
    isPeer: true,
    define: blocks(
      { 'resource.restful_resource': (_name, body) => ({ path: '/items', read_path: '$(path)/$(body.name)', body }) },
      (url) => peer('restful', { base_url: url }),
    ),
  },
  {
    name: 'map',
    label: '`StatefulMap`',
    works: true,
    usesStateful: true,
    define: (stack, { names, version }) =>
      names.forEach((name) => new StatefulMap(stack, name, { desired: valueOf(name, version), environment: { NAME: name }, ...COMMANDS })),
  },
  {
    name: 'object-shell',
    label: '`StatefulObject`, shell commands',
    works: true,
    usesStateful: true,
    define: (stack, { names, version }) =>
      names.forEach(
        (name) => new StatefulObject(stack, name, { desired: valueOf(name, version), environment: { NAME: name }, ...COMMANDS }),
      ),
  },
  {
    name: 'object-module',
    label: '`StatefulObject`, module',
    works: true,
    usesStateful: true,
    define(stack, { names, version }): void {
      const handler = Handler.fromModule('handler.mjs');
      names.forEach((name) => new StatefulObject(stack, name, { desired: valueOf(name, version), handler }));
    },
  },
  {
    name: 'typed',
    label: 'Typed resource, module',
    works: true,
    usesStateful: true,
    define: typed((stack) => new ResourceType(stack, 'item', { schema: SCHEMA, handler: Handler.fromModule('handler.mjs') })),
  },
  {
    name: 'typed-shell',
    label: 'Typed resource, shell commands',
    works: true,
    usesStateful: true,
    define: typed((stack) => new ResourceType(stack, 'item', { schema: SCHEMA, handler: Handler.fromCommands(TYPED_COMMANDS) })),
  },
  {
    name: 'typed-list',
    label: 'Typed resource, shell commands with `onList`',
    works: true,
    usesStateful: true,
    define: typed((stack) => new ResourceType(stack, 'item', { schema: SCHEMA, handler: Handler.fromCommands(LISTED_COMMANDS) })),
  },
  {
    name: 'typed-rest',
    label: 'Typed resource, REST',
    works: true,
    usesStateful: true,
    define: typed((stack, baseUrl) => ResourceType.fromOpenApi(stack, 'item', { specFile: 'spec.json', path: '/items', baseUrl })),
  },
  { name: 'built', label: 'Built provider', ...built('built') },
  { name: 'built-node', label: 'Built provider, `--runtime node`', runtime: 'node', ...built('plain') },
];
