import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createServer, Server } from 'node:https';
import * as path from 'node:path';
import { startProgram } from '../../../testing/program';
import { listen } from '../../support/loopback';
import { CLI, PACKAGE, ROOT, scratchDirectory, TERRAFORM, TOFU, workspace } from '../support';

const SOURCE = 'registry.example.test/acme/notes';
const [OS, ARCH] = [process.platform, process.arch === 'x64' ? 'amd64' : process.arch];
const PLATFORM = `${OS}_${ARCH}`;
const PREFIX = 'terraform-provider-notes_1.0.0_';
const KEY = 'release@example.test';

const PROVIDER = `import { existsSync, readFileSync, rmSync, writeFileSync } from 'fs';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import pg from 'pg';

const { join } = await import('node:path');

const note = defineResource({
  schema: {
    type: 'object',
    required: ['title'],
    properties: { title: { type: 'string', description: 'The heading.' }, quoted: { type: 'string', readOnly: true } },
  },
  create({ desired, client }) {
    if (desired.title === 'bad') throw new TypeError('No such title');
    writeFileSync(join(client, desired.title), '');
    return { id: desired.title, quoted: pg.escapeIdentifier(desired.title) };
  },
  read: ({ id, client }) => (existsSync(join(client, id)) ? { title: id, quoted: pg.escapeIdentifier(id) } : null),
  delete: ({ id, client }) => rmSync(join(client, id)),
});

export default defineProvider({
  source: '${SOURCE}',
  version: '1.0.0',
  config: { type: 'object', required: ['directory'], properties: { directory: { type: 'string' } } },
  configure: (config) => config.directory,
  resources: { note },
});
`;

const stack = (title: string, version = '1.0.0') => `terraform {
  required_providers {
    notes = { source = "${SOURCE}", version = "${version}" }
  }
}
provider "notes" { directory = abspath(path.root) }
resource "notes_note" "first" { title = "${title}" }
output "quoted" { value = notes_note.first.quoted }
`;

const keys = scratchDirectory();
const gpg = (...args: string[]) => execFileSync('gpg', ['--homedir', keys, '--batch', ...args], { encoding: 'utf8', stdio: 'pipe' });
const sha256 = (content: Buffer) => createHash('sha256').update(content).digest('hex');

function project(provider = PROVIDER, directory = scratchDirectory()) {
  const at = (file: string) => path.join(directory, file);
  fs.mkdirSync(at('node_modules'), { recursive: true });
  fs.symlinkSync(PACKAGE, at('node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/pg'), at('node_modules/pg'));
  fs.writeFileSync(at('package.json'), '{ "type": "module" }');
  fs.writeFileSync(at('provider.ts'), provider);
  const run = (...args: string[]) =>
    startProgram([process.execPath, CLI, 'build', '--runtime', 'node', ...args], directory, { GNUPGHOME: keys }).done;
  return {
    at,
    run,
    read: (file: string) => fs.readFileSync(at(file), 'utf8'),
    build: async (...args: string[]) => expect(await run(...args)).toMatchObject({ exitCode: 0 }),
    checksums: () => Object.fromEntries((fs.readdirSync(at('dist'), { recursive: true }) as string[])
      .filter((file) => fs.statSync(at(`dist/${file}`)).isFile())
      .map((file) => [file, sha256(fs.readFileSync(at(`dist/${file}`)))])),
  };
}

const signed = project();
const certificate = path.join(keys, 'certificate.pem');
const servers: Server[] = [];

/** Serves over HTTPS on loopback whatever `answer` gives for a path, and gives the server's URL. */
async function serve(answer: (file: string) => Buffer | object | undefined): Promise<string> {
  const tls = { cert: fs.readFileSync(certificate), key: fs.readFileSync(path.join(keys, 'key.pem')) };
  const server = createServer(tls, (request, reply) => {
    const found = answer(request.url!.slice(1));
    const isJson = !Buffer.isBuffer(found) || request.url!.endsWith('.json');
    reply.writeHead(found ? 200 : 404, { 'content-type': isJson ? 'application/json' : 'application/octet-stream', connection: 'close' });
    reply.end(Buffer.isBuffer(found) ? found : JSON.stringify(found));
  });
  servers.push(server);
  return `https://127.0.0.1:${await listen(server)}/`;
}

const fileIn = (directory: string, file: string) =>
  (fs.existsSync(path.join(directory, file)) ? fs.readFileSync(path.join(directory, file)) : undefined);

function consumer(cliConfiguration: string, terraform = TERRAFORM) {
  const file = path.join(scratchDirectory(), 'cli.tfrc');
  fs.writeFileSync(file, cliConfiguration);
  const space = workspace({ terraform, env: { TF_CLI_CONFIG_FILE: file, SSL_CERT_FILE: certificate } });
  space.hcl(stack('hello'));
  const init = (...args: string[]) => startProgram([terraform, 'init', '-no-color', ...args], space.stackDirectory, space.env).done;
  return { space, init };
}

/** A registry that serves the signed release, with some files replaced. */
async function registry(replaced: Record<string, Buffer> = {}): Promise<string> {
  const released = (file: string) => replaced[file] ?? fileIn(signed.at('dist/release'), file);
  const zip = `${PREFIX}${PLATFORM}.zip`;
  const protocols = JSON.parse(String(released(`${PREFIX}manifest.json`))).metadata.protocol_versions;
  const answers: Record<string, object> = {
    'v1/acme/notes/versions': { versions: [{ version: '1.0.0', protocols, platforms: [{ os: OS, arch: ARCH }] }] },
    [`v1/acme/notes/1.0.0/download/${OS}/${ARCH}`]: {
      protocols,
      os: OS,
      arch: ARCH,
      filename: zip,
      download_url: `/${zip}`,
      shasums_url: `/${PREFIX}SHA256SUMS`,
      shasums_signature_url: `/${PREFIX}SHA256SUMS.sig`,
      shasum: sha256(released(zip)),
      signing_keys: { gpg_public_keys: [{ key_id: keyId(), ascii_armor: gpg('--armor', '--export', KEY) }] },
    },
  };
  const url = await serve((file) => answers[file] ?? released(file));
  // The host block takes the place of service discovery, so the host's name is never looked up.
  return `host "registry.example.test" {\n  services = { "providers.v1" = "${url}v1/" }\n}\n`;
}

const keyId = () => /^pub:(?:[^:]*:){3}(\w+)/m.exec(gpg('--with-colons', '--list-keys', KEY))![1];

beforeAll(async () => {
  execFileSync('openssl', [
    'req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1',
    '-keyout', path.join(keys, 'key.pem'), '-out', certificate,
  ], { stdio: 'pipe' });
  gpg('--passphrase', '', '--quick-generate-key', KEY, 'rsa2048', 'sign');
  gpg('--passphrase', '', '--quick-generate-key', 'curve@example.test', 'ed25519', 'sign');
  await signed.build('--sign', KEY);
});

afterAll(() => {
  servers.forEach((server) => server.close());
  execFileSync('gpgconf', ['--homedir', keys, '--kill', 'gpg-agent']);
});

test('Terraform verifies the signature of a release from a registry, and the provider works', async () => {
  const { space, init } = consumer(await registry());
  expect((await init()).output).toContain(`Installed ${SOURCE} v1.0.0 (self-signed, key ID ${keyId()})`);
  await space.apply();
  expect(space.outputs()).toEqual({ quoted: '"hello"' });

  space.hcl(stack('bad'));
  const line = PROVIDER.split('\n').findIndex((text) => text.includes('No such title')) + 1;
  await expect(space.apply()).rejects.toThrow(new RegExp(`No such title[^]*provider\\.ts:${line}:`));
});

test('Terraform refuses a release whose zip was changed, with or without its checksum', async () => {
  const name = `${PREFIX}${PLATFORM}.zip`;
  const original = fs.readFileSync(signed.at(`dist/release/${name}`));
  const zip = Buffer.concat([original, Buffer.from('changed')]);
  const sums = Buffer.from(signed.read(`dist/release/${PREFIX}SHA256SUMS`).replace(sha256(original), sha256(zip)));

  expect(await consumer(await registry({ [name]: zip })).init())
    .toMatchObject({ exitCode: 1, output: expect.stringMatching(/checksum\s+list\s+has\s+unexpected/) });
  expect(await consumer(await registry({ [name]: zip, [`${PREFIX}SHA256SUMS`]: sums })).init())
    .toMatchObject({ exitCode: 1, output: expect.stringMatching(/error\s+checking\s+signature/) });
});

test('a later build keeps the earlier version in both mirrors, and every file that it did not write', async () => {
  const later = project(PROVIDER.replace("'1.0.0'", "'1.1.0'").replace('{ note }', '{ note, page: note }'));
  fs.cpSync(signed.at('dist'), later.at('dist'), { recursive: true });
  const own = ['dist/docs/guide.md', `dist/release/${PREFIX}notes.txt`];
  own.forEach((file) => fs.writeFileSync(later.at(file), 'mine'));
  await later.build();
  expect(own.map(later.read)).toEqual(['mine', 'mine']);
  expect(fs.readdirSync(later.at(`dist/mirror/${SOURCE}`))).toEqual(['1.0.0', '1.1.0']);
  expect(fs.readdirSync(later.at('dist/release')).map((file) => file.replace('terraform-provider-notes_', '')).sort())
    .toEqual(['1.0.0_notes.txt', '1.1.0_SHA256SUMS', `1.1.0_${PLATFORM}.zip`, '1.1.0_manifest.json']);

  const url = await serve((file) => fileIn(later.at('dist/network-mirror'), file));
  const cliConfiguration = fs.readFileSync(path.join(ROOT, 'examples/notes-provider/network-mirror.tfrc'), 'utf8')
    .replace('https://providers.example.com/', url).replaceAll('example.com/acme', path.posix.dirname(SOURCE));
  for (const [terraform, version] of [[TERRAFORM, '1.0.0'], [TOFU, '1.1.0']]) {
    const { space, init } = consumer(cliConfiguration, terraform);
    space.hcl(stack('hello', version));
    expect((await init()).output).toContain(`Installed ${SOURCE} v${version} (verified checksum)`);
    await space.apply();
    expect(space.outputs()).toEqual({ quoted: '"hello"' });
    // The lock file holds for the filesystem mirror too.
    fs.rmSync(path.join(space.stackDirectory, '.terraform'), { recursive: true });
    expect(await init(`-plugin-dir=${later.at('dist/mirror')}`, '-lockfile=readonly')).toMatchObject({ exitCode: 0 });
  }

  fs.writeFileSync(later.at('dist/docs/index.md'), 'edited');
  expect(await later.run()).toMatchObject({ exitCode: 1, output: expect.stringMatching(/would overwrite[^]*dist\/docs\/index\.md/) });
  expect(later.read('dist/docs/index.md')).toBe('edited');
});

test('the build says how to make Terraform accept a second build of one version', async () => {
  const rebuilt = project();
  const { space, init } = consumer('');
  const install = () => init(`-plugin-dir=${rebuilt.at('dist/mirror')}`);
  await rebuilt.build();
  expect(await install()).toMatchObject({ exitCode: 0 });

  fs.writeFileSync(rebuilt.at('provider.ts'), PROVIDER.replace('No such title', 'Bad title'));
  expect((await rebuilt.run()).output).toContain('earlier build of 1.0.0, first remove this provider from its .terraform.lock.hcl');
  expect(await install()).toMatchObject({ exitCode: 1, output: expect.stringContaining('checksums') });

  const lockFile = path.join(space.stackDirectory, '.terraform.lock.hcl');
  fs.writeFileSync(lockFile, fs.readFileSync(lockFile, 'utf8').replace(/^provider [^]*?^}$/m, ''));
  expect(await install()).toMatchObject({ exitCode: 0 });
});

test('a build in another directory gives the same bytes', async () => {
  const other = project(PROVIDER, path.join(scratchDirectory(), 'deeper/my project'));
  await other.build();
  const comparable = (sums: object) => Object.entries(sums).filter(([file]) => !/\.sig$|^\.cdktf/.test(file)).sort();
  expect(comparable(other.checksums())).toEqual(comparable(signed.checksums()));
  expect(Object.keys(other.checksums())).toContain(`release/${PREFIX}${PLATFORM}.zip`);
});

test('the build has docs from the schemas, and the licences of what it holds', () => {
  expect(signed.read('dist/docs/index.md')).toContain('### Required\n\n- `directory` (`string`)');
  expect(signed.read('dist/docs/resources/note.md')).toMatch(/Required\n\n- `title` \(`string`\) The heading\.[^]*Read-Only[^]*`quoted`/);
  const notices = signed.read(`dist/mirror/${SOURCE}/1.0.0/${PLATFORM}/THIRD-PARTY-NOTICES.txt`);
  [/^pg 8\S+, MIT\n\nMIT License/m, /^cdktf-stateful \S+, Apache-2.0/m, /^@msgpack\/msgpack /m]
    .forEach((notice) => expect(notices).toMatch(notice));
});

test.each<[string, string, string[], RegExp]>([
  ['a missing entry', PROVIDER, ['other.ts'], /There is no file other\.ts/],
  ['a syntax error', 'export default {', [], /cannot be bundled[^]*provider\.ts:1: /],
  ['a missing package', "import 'left-out';", [], /provider\.ts:1: Could not resolve "left-out"/],
  ['an entry that throws', "\nthrow new Error('Too soon');", [], /failed as it was loaded: Too soon\n.*provider\.ts:2:/],
  ['no default export', 'export const a = 1;', [], /has no default export/],
  ['a default export that is no provider', 'export default {};', [], /defineProvider/],
  ['a resource with no create', PROVIDER.replace('create(', 'make('), [], /note[^]*create/],
  ['a version that is a path', PROVIDER.replace("'1.0.0'", "'../1.0.0'"), [], /version/],
  ['a source that is a path', PROVIDER.replace(SOURCE, '../acme/notes'), [], /source/],
  ['an unknown key', PROVIDER, ['--sign', 'nobody@example.test'], /could not sign with the key "nobody@example\.test"/],
  ['a key that registries refuse', PROVIDER, ['--sign', 'curve@example.test'], /neither RSA nor DSA/],
  ['an unknown platform', PROVIDER, ['--platform', 'linux'], /--platform "linux" cannot be built/],
])('%s is reported, and nothing is written', async (_, provider, args, message) => {
  const broken = project(provider);
  const { exitCode, output } = await broken.run(...args);
  expect(output).toMatch(message);
  expect(exitCode).not.toBe(0);
  expect(fs.existsSync(broken.at('dist'))).toBe(false);
});

test('a provider that reads a file of its project says so in a diagnostic, from a mirror for the default registry', async () => {
  const reading = project(PROVIDER.replace(SOURCE, 'acme/notes').replace('const note =', "readFileSync('provider.ts');\n$&"));
  await reading.build();
  expect(fs.readdirSync(reading.at('dist/mirror'))).toEqual(['registry.opentofu.org', 'registry.terraform.io']);
  const { space } = consumer(`provider_installation {\n  filesystem_mirror { path = "${reading.at('dist/mirror')}" }\n}\n`);
  space.hcl(stack('hello').replace(SOURCE, 'acme/notes'));
  await expect(space.plan()).rejects.toThrow(/failed\s+as\s+it\s+was\s+loaded:\s+ENOENT[^]*provider\.ts:7:/);
});

test('without esbuild, the error says how to install it', async () => {
  const directory = scratchDirectory();
  fs.copyFileSync(CLI, path.join(directory, 'cli.js'));
  fs.writeFileSync(path.join(directory, 'provider.ts'), PROVIDER);
  const { output } = await startProgram([process.execPath, 'cli.js', 'build'], directory, { NODE_PATH: undefined }).done;
  expect(output).toContain('Run `npm install --save-dev esbuild`');
});
