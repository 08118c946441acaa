import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Workspace } from 'cdktf-stateful/testing';
import { ALL_TOOLS, CLI, PACKAGE, ROOT, scratchDirectory, TERRAFORM, TERRAFORM_OLD, tool, workspace } from '../support';

const EXAMPLE = path.join(ROOT, 'examples/replace-go');
const SOURCES = {
  firewall: 'example.com/acme/firewall',
  time: 'registry.terraform.io/hashicorp/time',
  random: 'registry.terraform.io/hashicorp/random',
  archive: 'registry.terraform.io/hashicorp/archive',
};

/** What an author adds to a file that `new` wrote: the arguments that force replacement, and the methods. */
const WRITTEN = {
  'time/resources/static.ts': [['rfc3339', 'triggers'], `create: ({ desired }) => {
    const rfc3339 = desired.rfc3339 ?? new Date().toISOString().replace(/\\.\\d+/, '');
    const [year, month, day, hour, minute, second] = rfc3339.split(/\\D/).map(Number);
    return { id: rfc3339, rfc3339, year, month, day, hour, minute, second, unix: Date.parse(rfc3339) / 1000 };
  },`],
  'random/resources/integer.ts': [['keepers', 'min', 'max', 'seed'], `create: ({ desired: { min, max } }) => {
    const result = require('node:crypto').randomInt(min, max + 1);
    return { id: String(result), result };
  },`],
  'archive/resources/file.ts': [['type', 'output_path', 'source'], `create: ({ desired }) => {
    const fs = require('node:fs');
    const cwd = fs.mkdtempSync(desired.output_path);
    for (const { filename, content } of desired.source) fs.writeFileSync(cwd + '/' + filename, content);
    require('node:child_process').execFileSync('tar', ['czf', desired.output_path, ...fs.readdirSync(cwd)], { cwd });
    const bytes = fs.readFileSync(desired.output_path);
    const hash = (name, encoding = 'hex') => require('node:crypto').createHash(name).update(bytes).digest(encoding);
    return {
      id: hash('sha1'), output_size: bytes.length, output_md5: hash('md5'), output_sha: hash('sha1'),
      output_sha256: hash('sha256'), output_base64sha256: hash('sha256', 'base64'),
      output_sha512: hash('sha512'), output_base64sha512: hash('sha512', 'base64'),
    };
  },`],
} as const;

/** The arguments of a policy before and after the edit, and what the edit plans. */
const POLICIES: Record<string, [string, string, string?]> = {
  bare: ['', ''],
  untouched: Array(2).fill('rule { port = 1 }\n peer { cidr = "a" }\n logging { level = "a" }') as [string, string],
  labelled: ['peer { cidr = "a" }', 'peer { cidr = "a" }\n labels = { a = "b" }', 'update'],
  unlabelled: ['labels = { a = "b" }', '', 'update'],
  set_true: ['', 'stateful = true', 'replace'],
  unset_true: ['stateful = true', '', 'replace'],
  set_false: ['', 'stateful = false'],
  unset_false: ['stateful = false', ''],
  zone_set: ['', 'zone = "south"', 'update'],
  zone_same: ['', 'zone = "north"'],
  zone_unset: ['zone = "south"', ''],
  zone_kept: ['zone = "south"', 'labels = { a = "b" }', 'update'],
  peer_added: ['peer { cidr = "a" }', 'peer { cidr = "a" }\n peer { cidr = "b" }', 'update'],
  logging_removed: ['logging { level = "a" }', '', 'update'],
  default_restored: ['rule {\n port = 1\n action = "deny"\n}', 'rule { port = 1 }', 'update'],
};

function configure(space: Workspace, directory: string, isEdited: boolean) {
  space.write('example.tf', fs.readFileSync(path.join(EXAMPLE, 'main.tf'), 'utf8').replace(/firewall = \{.*/, Object.entries(SOURCES)
    .map(([name, source]) => `${name} = { source = "${source}" }`).join('\n')));
  space.write('terraform.tfvars.json', JSON.stringify({ directory, ...isEdited && { ports: [22, 80, 443] } }));
  const policies = Object.entries(POLICIES)
    .map(([name, bodies]) => `resource "firewall_policy" "${name}" {\n name = "${name}"\n ${bodies[Number(isEdited)]}\n}`);
  space.hcl(`${policies.join('\n')}
    resource "time_static" "kept" { rfc3339 = "2020-02-12T06:36:13Z" }
    resource "time_static" "edited" { triggers = { a = "${isEdited}" } }
    resource "random_integer" "each" {
      for_each = { kept = 9, edited = ${isEdited ? 99 : 9} }
      min      = 1
      max      = each.value
    }
    resource "archive_file" "each" {
      for_each    = { kept = "a", edited = "${isEdited}" }
      type        = "tar.gz"
      output_path = "${directory}/\${each.key}.tgz"
      dynamic "source" {
        for_each = ["one", "two"]
        content {
          filename = source.value
          content  = each.value
        }
      }
    }
  `);
}

let mirror: string;
let providers: string[];

function withGo(terraform: string) {
  const space = workspace({ terraform });
  const mirrors = [mirror, tool('go-providers/plugins')].map((each) => `filesystem_mirror { path = "${each}" }\n`);
  space.write('.terraformrc', `provider_installation {\n${mirrors.join('')}}\n`);
  space.env.TF_CLI_CONFIG_FILE = space.path('.terraformrc');
  return space;
}

beforeAll(async () => {
  // Go links again only if the program that is there is out of date. Without optimisation, a cold build is much quicker.
  mirror = path.join(ROOT, '.tools/sdkv2-provider');
  const [platform] = fs.readdirSync(tool(`go-providers/plugins/${SOURCES.time}/0.14.0`));
  const program = path.join(mirror, SOURCES.firewall, '1.0.0', platform, 'terraform-provider-firewall_v1.0.0');
  execFileSync(tool('go/bin/go'), ['build', '-trimpath', '-gcflags=all=-N -l -dwarf=false', '-ldflags=-s -w', '-o', program, '.'], {
    cwd: path.join(EXAMPLE, 'go'), env: { ...process.env, CGO_ENABLED: '0' },
  });

  const cwd = scratchDirectory();
  const go = withGo(TERRAFORM);
  configure(go, cwd, false);
  fs.writeFileSync(path.join(cwd, 'schema.json'), (await go.runToSuccess(['providers', 'schema', '-json'])).stdout);
  fs.mkdirSync(path.join(cwd, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(cwd, 'node_modules/cdktf-stateful'));
  providers = Object.entries(SOURCES).map(([name, source]) => {
    execFileSync(process.execPath, [CLI, 'new', name, '--source', source, '--from-schema', 'schema.json'], { cwd });
    return path.join(cwd, name, 'provider.ts');
  });
  fs.copyFileSync(path.join(EXAMPLE, 'resources/policy.ts'), path.join(cwd, 'firewall/resources/policy.ts'));
  for (const [file, [replacing, methods]] of Object.entries(WRITTEN)) {
    fs.writeFileSync(path.join(cwd, file), fs.readFileSync(path.join(cwd, file), 'utf8')
      .replace(new RegExp(`^ {6}(${replacing.join('|')}): \\{`, 'gm'), '$& "x-replace": true,')
      .replace(/(^ {2}\w+: \(\) => notWritten.*\n)+/m, () => methods));
  }
}, 600_000);

const handOver = (from: Workspace, to: Workspace) => fs.copyFileSync(from.path('terraform.tfstate'), to.path('terraform.tfstate'));

test.concurrent.each(ALL_TOOLS.filter(({ terraform }) => terraform !== TERRAFORM_OLD))(
  'on $name, built providers take over from Go providers, plan an edit as they do, and hand back',
  async ({ terraform }) => {
    const directory = scratchDirectory();
    const [go, ours] = [withGo(terraform), workspace({ terraform, provider: providers })];
    for (const space of [go, ours]) configure(space, directory, false);
    await go.apply();
    handOver(go, ours);
    expect((await ours.plan()).actions).toEqual({});

    for (const space of [go, ours]) configure(space, directory, true);
    const { actions } = await go.plan();
    expect(actions).toEqual({
      ...Object.fromEntries(Object.entries(POLICIES).map(([name, [, , action]]) => [`firewall_policy.${name}`, action])),
      'firewall_policy.web': 'update',
      'time_static.edited': 'replace',
      'random_integer.each["edited"]': 'replace',
      'archive_file.each["edited"]': 'replace',
    });
    expect((await ours.plan()).actions).toEqual(actions);

    await ours.apply();
    const stored = (name: string) => JSON.parse(fs.readFileSync(path.join(directory, `${name}.json`), 'utf8'));
    expect(stored('web').rule).toMatchObject([22, 80, 443].map((port) => ({ port, action: 'allow' })));
    expect(stored('zone_kept')).toMatchObject({ zone: 'south', labels: { a: 'b' } });
    expect(execFileSync('tar', ['xzOf', path.join(directory, 'edited.tgz'), 'one'], { encoding: 'utf8' })).toBe('true');
    expect((await ours.plan()).actions).toEqual({});

    handOver(ours, go);
    expect((await go.plan()).actions).toEqual({});
  },
);
