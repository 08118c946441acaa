import { Address, FIRST_VERSION, Template } from './project';

/** A provider that keeps notes in files, so that it works with no server. Its schemas are JSON Schema, which needs no other package. */
export function plainTemplate(address: Address): Template {
  return {
    files: { 'provider.ts': provider(address), 'provider.test.mjs': test(address) },
    example: `provider "${address.name}" {
  directory = "notes"
}

resource "${address.name}_note" "hello" {
  name = "hello"
  text = "Hello, world"
}
`,
    guide: `provider.ts defines the resource type \`${address.name}_note\`, which keeps a note in a file. Replace it with your own. `
      + 'A schema is JSON Schema, as there, or zod 4 after `npm install --save-dev zod`.',
    notes: [],
  };
}

function provider({ source }: Address): string {
  return `import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';

interface Client {
  directory: string;
}

const fileOf = (client: Client, id: string) => join(client.directory, \`\${encodeURIComponent(id)}.txt\`);

export default defineProvider({
  source: '${source}',
  version: '${FIRST_VERSION}',
  // The provider block.
  config: {
    type: 'object',
    properties: { directory: { type: 'string', description: 'Where the notes are kept.' } },
    required: ['directory'],
  },
  // Its result is the \`client\` of every method.
  configure: (config): Client => ({ directory: config.directory }),
  resources: {
    note: defineResource({
      schema: {
        type: 'object',
        description: 'A note in a file.',
        properties: {
          name: { 'type': 'string', 'description': 'A new name replaces the note.', 'x-replace': true },
          text: { type: 'string', description: 'What the note says.' },
        },
        required: ['name', 'text'],
      },
      async create({ desired, client }) {
        await mkdir(client.directory, { recursive: true });
        // This fails if the file exists, so that a note never takes over another's file.
        await writeFile(fileOf(client, desired.name), desired.text, { flag: 'wx' });
        return { id: desired.name };
      },
      // The data source of the same name calls this too, so it needs the ID.
      async read({ id, client }) {
        try {
          return { name: id, text: await readFile(fileOf(client, id), 'utf8') };
        } catch (error) {
          // Null means that the object is gone. Any other failure must stay an error.
          if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
          throw error;
        }
      },
      update: ({ id, desired, client }) => writeFile(fileOf(client, id), desired.text),
      delete: ({ id, client }) => rm(fileOf(client, id), { force: true }),
    }),
  },
});
`;
}

function test({ name }: Address): string {
  return `import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runSteps } from 'cdktf-stateful/testing';

const example = readFileSync('examples/main.tf', 'utf8');
const address = '${name}_note.hello';
const file = 'notes/hello.txt';

// Each step is applied by a real Terraform, and must leave an empty plan. The last is followed by a destroy.
test('a note is created, edited, repaired, imported and deleted', () => runSteps({
  provider: 'provider.ts',
  terraform: process.env.TERRAFORM,
  steps: [
    {
      hcl: example,
      check: (workspace) => assert.equal(workspace.read(file), 'Hello, world'),
    },
    {
      hcl: example.replace('Hello, world', 'Goodbye'),
      expectActions: { [address]: 'update' },
    },
    {
      before: (workspace) => workspace.write(file, 'Changed by hand'),
      expectActions: { [address]: 'update' },
      check: (workspace) => assert.equal(workspace.read(file), 'Goodbye'),
      checkImport: { address },
    },
  ],
  checkDestroyed: (workspace) => assert.equal(workspace.exists(file), false),
}));
`;
}
