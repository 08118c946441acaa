import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { z } from 'zod';
import { docsOf } from '../../provider/cli/build/docs';
import { renderTemplate } from '../../provider/cli/build/docs/template';
import { templateFunctions } from '../../provider/cli/build/docs/template-functions';
import { defineAction, defineFunction, defineProvider, defineResource } from '../../provider/sdk';
import { describeProvider } from '../../provider/sdk/runtime/describe';

const methods = { create: () => ({ id: '1' }), delete: () => undefined };
const definition = defineProvider({
  source: 'example.com/acme/lab',
  version: '1.0.0',
  config: z.object({ url: z.url(), token: z.string().meta({ writeOnly: true }) }),
  resources: {
    disk: defineResource({
      description: 'A **fast** disk.',
      schema: z.object({
        name: z.string().meta({ 'description': 'Its name', 'x-replace': true, 'examples': ['data-${1}'] }),
        tier: z.enum(['hot', 'cold']).default('hot'),
        pin: z.string().default('1234').meta({ writeOnly: true }),
        zone: z.string().optional().meta({ 'x-computed': true }),
        old: z.string().optional().meta({ 'x-deprecated': 'Use tier.' }),
        mounts: z.array(z.object({ mountPath: z.string(), options: z.string().optional() })).meta({ 'x-block': true }),
      }),
      replaceOn: ['mounts[*].mountPath'],
      ...methods,
      read: () => null,
      update: () => undefined,
    }),
    member: defineResource({
      schema: z.object({ team: z.string(), memo: z.string().meta({ 'x-replace': true }) }),
      identity: ['team', 'memo'],
      idAttribute: false,
      ...methods,
      read: () => null,
    }),
    key: defineResource({ schema: z.object({ bits: z.int().min(256), pem: z.string().meta({ readOnly: true }) }), ...methods }),
  },
  actions: { wipe: defineAction({ schema: z.object({ disk: z.string() }), invoke: () => undefined }) },
  functions: { slug: defineFunction({ parameters: { text: z.string() }, result: z.string(), call: ({ text }) => text }) },
});

function docs(files: Record<string, string> = {}): Record<string, string> {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-docs-'));
  try {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), content);
    }
    return Object.fromEntries(docsOf(definition, describeProvider(definition), root).map(({ name, content }) => [name, String(content)]));
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

test('pages say what registry pages do', () => {
  const pages = docs();
  const disk = pages['docs/resources/disk.md'];
  expect(disk).toContain('resource "lab_disk" "example" {\n  name = "data-$${1}"\n  mounts {\n    mount_path = "example"\n  }\n}');
  expect(disk).toContain('- `name` (`string`) Its name. Changing it forces replacement.\n');
  expect(disk).toContain('- `tier` (`string`) Allowed values: `"hot"`, `"cold"`. Defaults to `"hot"`.\n');
  expect(disk).toContain('- `zone` (`string`) If it is not set, the server chooses it.\n');
  expect(disk).toContain('- `old` (`string`, deprecated) **Deprecated:** Use tier.\n');
  expect(disk).toContain('- `mounts` (list of blocks');
  expect(disk).toContain('- `mount_path` (`string`) Changing it forces replacement.\n');
  expect(disk).toContain('- `options` (`string`)\n');
  expect(disk).toContain('terraform import lab_disk.example ID');
  expect(disk).not.toContain('1234');
  expect(pages['docs/resources/key.md']).toMatch(/bits = 256[^]*`bits` \(`number`\) Changing it forces[^]*`pem` \(`string`\)\n/);
  expect(pages['docs/resources/key.md']).not.toContain('Import');
  expect(pages['docs/data-sources/disk.md']).toContain('data "lab_disk" "example" {\n  id = "ID"\n}');
  expect(pages['docs/resources/member.md'])
    .toMatch(/memo = "example"[^]*`memo` \(`string`\) Changing[^]*lab_member.example TEAM\/MEMO[^]*Identity Schema\n\n- `team`/);
  expect(pages['docs/actions/wipe.md']).toContain('  config {\n    disk = "example"\n  }');
  expect(pages['docs/index.md']).toContain('provider "lab" {\n  url   = "https://example.com"\n  token = var.token\n}');
});

test('pages take in the author\'s examples and templates', () => {
  const pages = docs({
    'examples/resources/lab_disk/resource.tf': '# first\n',
    'examples/resources/lab_disk/resource-more.tf': '# second\n',
    'examples/resources/lab_disk/import.sh': '# mine\n',
    'examples/functions/slug/function.tf': '# slug\n',
    'templates/resources/key.md.tmpl': '{{ .Name }} {{ .Type }}{{ if .HasExample }}{{ tffile .ExampleFile }}{{ end }}',
    'templates/functions.md.tmpl': '{{ range .ExampleFiles }}{{ tffile . }}{{ end }}',
    'templates/data-sources/lab_disk.md.tmpl': '{{ .Description | plainmarkdown | trimspace | prefixlines "  " }}',
    'templates/index.md': '{{ as it is }}',
    'templates/guides/start.md.tmpl': '{{ .ProviderShortName }}',
    'templates/private.txt': '',
  });
  expect(pages['docs/resources/disk.md']).toMatch(/# first[^]*# second[^]*## Import\n\n```shell\n# mine\n```\n$/);
  expect(pages).toEqual({
    'docs/index.md': '{{ as it is }}',
    'docs/resources/disk.md': expect.not.stringContaining('"example"'),
    'docs/resources/key.md': 'lab_key Resource',
    'docs/data-sources/disk.md': '  A fast disk.',
    'docs/resources/member.md': expect.any(String),
    'docs/data-sources/member.md': expect.any(String),
    'docs/actions/wipe.md': expect.any(String),
    'docs/functions/slug.md': '```terraform\n# slug\n```',
    'docs/guides/start.md': 'lab',
  });
  expect(() => docs({ 'templates/resources/dsik.md.tmpl': '' })).toThrow('templates/resources/dsik.md.tmpl is for something');
});

describe('a template', () => {
  const render = (source: string) => renderTemplate('t', source, { Name: 'lab_disk', No: false, List: ['a', 'b'] }, templateFunctions('.'));

  test.each([
    ['a \n {{- /* }} */ -}} \n b', 'ab'],
    ['{{ if .No }}1{{ else if or .No (eq .Name "lab_disk") -}} 2 {{- else }}3{{ end }}', '2'],
    ['{{ range $each := .List }}{{ $each }}{{ . | upper }}{{ $.No }}{{ end }}', 'aAfalsebBfalse'],
    ['{{ $parts := split .Name "_" }}{{ index $parts 1 | title }}', 'Disk'],
    ['{{ with .Name }}{{ printf "{{%q}}" . }}{{ end }}{{ `"` }}', '{{"lab_disk"}}"'],
  ])('%j gives %j', (source, text) => expect(render(source)).toBe(text));

  test.each([
    ['\n{{ if .No }}{{ template "x" }}{{ end }}', 't:2: "template" is not supported'],
    ['{{ .Nmae }}', 'no field .Nmae'],
    ['{{ if .No }}', 'has no "end"'],
    ['{{ end }}', 'has no "if"'],
    ['{{ .Name ', 'not closed'],
    ['{{ $a := 1 }}{{ $a = 2 }}', '"=" is not supported'],
    ['{{ printf "%5s" .Name }}', '"%5" is not supported'],
    ['{{ tffile "missing.tf" }}', 't:1: tffile: ENOENT'],
  ])('%j is refused', (source, message) => expect(() => render(source)).toThrow(message));
});
