import { TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';

/* The same job, done in each way: object NAME is the file `$OBJECTS/NAME`, which holds its value as JSON. */

export interface Contender {
  readonly name: string;
  readonly label: string;
  /** Whether it does the job, or only has Terraform track values. */
  readonly works: boolean;
  /** A provider that is given by a flag of this name. */
  readonly binary?: string;
  define(stack: TerraformStack, names: readonly string[], version: string): void;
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

const COMMANDS = {
  onUpdate: Command.shell(WRITE),
  onRead: Command.shell(`test -f ${FILE} || exit 44; cat ${FILE}`),
  onDelete: Command.shell(REMOVE),
};

type Block = (name: string, value: ReturnType<typeof valueOf>) => object;

/** A contender written straight in Terraform's JSON. Keys are paths such as `resource.null_resource`. */
function blocks(kinds: Record<string, Block>, settings: Record<string, unknown> = {}): Contender['define'] {
  return (stack, names, version) => {
    for (const [kind, block] of Object.entries(kinds)) {
      stack.addOverride(kind, Object.fromEntries(names.map((name) => [name, block(name, valueOf(name, version))])));
    }
    Object.entries(settings).forEach(([path, value]) => stack.addOverride(path, value));
  };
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
    binary: 'shell',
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
      { 'terraform.required_providers.shell.source': 'terraform.local/bench/shell', 'provider.shell.enable_parallelism': true },
    ),
  },
  {
    name: 'customcrud',
    label: 'customcrud',
    works: true,
    binary: 'customcrud',
    define: blocks(
      {
        'resource.customcrud': (name, input) => {
          const hook = (text: string): string => `sh -c '${text.replaceAll('$NAME', name)}'`;
          const write = hook(`${WRITE}; echo {\\"id\\":\\"${name}\\"}`);
          return { hooks: { create: write, read: hook(`cat ${FILE}`), update: write, delete: hook(REMOVE) }, input };
        },
      },
      { 'terraform.required_providers.customcrud.source': 'terraform.local/bench/customcrud' },
    ),
  },
  {
    name: 'map',
    label: '`StatefulMap`',
    works: true,
    define: (stack, names, version) =>
      names.forEach((name) => new StatefulMap(stack, name, { desired: valueOf(name, version), environment: { NAME: name }, ...COMMANDS })),
  },
  {
    name: 'object-shell',
    label: '`StatefulObject`, shell commands',
    works: true,
    define: (stack, names, version) =>
      names.forEach(
        (name) => new StatefulObject(stack, name, { desired: valueOf(name, version), environment: { NAME: name }, ...COMMANDS }),
      ),
  },
  {
    name: 'object-module',
    label: '`StatefulObject`, module',
    works: true,
    define(stack, names, version): void {
      const handler = Handler.fromModule('handler.mjs');
      names.forEach((name) => new StatefulObject(stack, name, { desired: valueOf(name, version), handler }));
    },
  },
  {
    name: 'typed',
    label: 'Typed resource, module',
    works: true,
    define(stack, names, version): void {
      const schema = { type: 'object', properties: { name: { type: 'string' }, version: { type: 'string' } } };
      const resourceType = new ResourceType(stack, 'item', { schema, handler: Handler.fromModule('handler.mjs') });
      names.forEach((name) => new StatefulResource(stack, name, { resourceType, desired: valueOf(name, version) }));
    },
  },
];
