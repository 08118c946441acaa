import * as fs from 'node:fs';
import { createServer, RequestListener } from 'node:http';
import { text as bodyOf } from 'node:stream/consumers';
import { StatefulFile } from 'cdktf-stateful';
import { addressOf, isClassic, Member, members } from './support/members';
import { SHELL } from './support/programs';
import { expectEach, Run, textWith } from './support/run';
import { sshTo, World } from './support/world';
import { usualTools } from '../support';
import { Sshd } from '../support/sshd';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

type Stage = 'staging' | 'prod';

const content = { 'application/json': { schema: object({ id: { ...text, readOnly: true }, name: text, lookup: text }) } };
const responses = { 200: { description: 'A thing', content } };
const SPEC = {
  openapi: '3.0.3',
  info: { title: 'Things', version: '1' },
  paths: {
    '/things': { post: { requestBody: { content }, responses } },
    '/things/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: text }],
      get: { responses },
      delete: { responses: { 204: { description: 'Deleted' } } },
    },
  },
};

/** Serves `/STAGE/things`, and keeps objects and events where the programs do. */
const api = (world: () => World): RequestListener => async (request, response) => {
  const { space } = world();
  const body = await bodyOf(request);
  const [, stage, , name = JSON.parse(body).name] = request.url!.split('/');
  const event = { POST: 'create', GET: 'read', DELETE: 'delete' }[request.method!];
  const file = `objects/${stage}.${name}`;
  fs.appendFileSync(space.path('events'), `${event} ${name} ${stage}.${name}\n`);
  if (event === 'create') space.write(file, JSON.stringify({ ...JSON.parse(body), id: name }));
  response.setHeader('content-type', 'application/json');
  if (!space.exists(file)) return response.writeHead(404).end('{}');
  if (event !== 'delete') return response.end(space.read(file));
  space.remove(file);
  return response.writeHead(204).end();
};

describe.each(usualTools())('with $name, an app that is synthesized for each stage', ({ terraform }) => {
  let world: World;
  let hosts: Record<Stage, Sshd>;
  let url: string;
  let destroyed: Run;
  let filesLeft: Record<string, boolean>;
  let moved: Run;
  let replaced: Run;
  const server = createServer(api(() => world));

  const byOptions = (stage: Stage): Member[] => [
    ...members('environment', [
      'map', 'string', 'commands', 'module', 'worker', 'script', 'typed', 'typed_module', 'hcl_map', 'hcl_commands', 'defined',
    ], { environment: { STAGE: stage } }),
    ...members('own_environment', ['map', 'commands', 'typed'], { program: () => ({ environment: { STAGE: stage } }) }),
    ...members('directory', ['map', 'commands', 'module', 'typed', 'defined'], { workingDirectory: stage }),
    ...members('args', ['map', 'commands', 'worker', 'typed', 'defined'], { program: () => ({ args: [stage] }) }),
    ...members('ssh', ['map', 'commands', 'typed'], {
      ssh: stage === 'staging'
        ? sshTo(hosts.staging)
        : { ...sshTo(hosts.prod), host: 'localhost', knownHosts: hosts.prod.knownHosts.replace(hosts.prod.host, 'localhost') },
    }),
    ...members('base_url', ['typed', 'defined'], { baseUrl: `${url}/${stage}` }),
  ];
  const byText = (stage: Stage): Member[] => [
    ...members('shell', ['map', 'string', 'commands', 'typed', 'defined'], { program: () => ({ shell: `STAGE=${stage}; ${SHELL}` }) }),
    ...members('argv', ['map', 'commands', 'typed'], { program: () => ({ exec: ['sh', '-c', SHELL, 'sh', stage] }) }),
    // Create and update have the same text in every stage, so only `desired` shows that this is another object.
    ...members('desired', ['map', 'commands'], {
      desired: { region: stage },
      program: (event) => ({ shell: event === 'read' || event === 'delete' ? `REGION=${stage}; ${SHELL}` : SHELL }),
    }),
  ];
  const all = (stage: Stage) => [...byOptions(stage), ...byText(stage)];
  const stagesOf = (files: string[]) => [...new Set(files.map((file) => /staging|prod/.exec(file)?.[0]))];

  const configure = (stage: Stage) => world.configure(all(stage), (stack) => {
    new StatefulFile(stack, 'file', { path: 'file.txt', content: 'text', ssh: sshTo(hosts[stage]) });
    new StatefulFile(stack, 'directory', { path: 'www', source: 'site', ssh: sshTo(hosts[stage]) });
  });

  beforeAll(async () => {
    hosts = { staging: await Sshd.start(), prod: await Sshd.start() };
    url = `http://127.0.0.1:${await listen(server)}`;
    // Each host has its own events, and those of the host that objects move from must come first.
    world = new World(terraform, { 'api.json': JSON.stringify(SPEC), 'site/index.html': 'text' }, [hosts.prod, hosts.staging]);
    for (const stage of ['staging', 'prod'] as const) {
      world.space.write(`${stage}/stage`, `${stage}\n`);
      fs.writeFileSync(hosts[stage].path('stage'), `${stage}\n`);
      configure(stage);
      await world.space.runToSuccess(['workspace', 'new', stage]);
      const applied = (await world.apply()).succeeded();
      expectEach(all(stage), (member) => stagesOf(applied.filesOf(member)), expect.arrayContaining([stage]));
    }

    await world.space.runToSuccess(['workspace', 'select', 'staging']);
    destroyed = await world.destroy();
    filesLeft = Object.fromEntries(Object.entries(hosts).flatMap(([stage, host]) =>
      ['file.txt', 'www'].map((file) => [`${stage}/${file}`, fs.existsSync(host.path(file))])));

    await world.space.runToSuccess(['workspace', 'select', 'prod']);
    configure('staging');
    moved = await world.apply();
    const addresses = [...all('staging').map(addressOf), 'stateful_object.file', 'stateful_object.directory'];
    replaced = await world.apply(addresses.map((address) => `-replace=${address}`));
  });

  afterAll(async () => {
    server.close();
    await Promise.all(Object.values(hosts).map((host) => host.stop()));
  });

  test('destroys the selected stage, and not the one of the last synth', () => {
    expectEach(all('prod'), (member) => stagesOf(destroyed.filesOf(member)), ['prod']);
    destroyed.succeeded();
  });

  test('deletes files on the host of the selected stage', () => {
    expect(filesLeft).toEqual({ 'staging/file.txt': false, 'staging/www': false, 'prod/file.txt': true, 'prod/www': true });
  });

  test('refreshes the selected stage', () => {
    // The read of a map or string is a data source, which Terraform gives only the configuration.
    const refreshed = all('prod').filter((member) => !isClassic(member));
    const reads = (member: Member) => destroyed.eventsOf(member).filter(({ event }) => event === 'read').map(({ file }) => file);
    expectEach(refreshed, (member) => stagesOf(reads(member)), ['staging']);
  });

  test('refuses changed options or text with which read finds nothing, and changes nothing', () => {
    expectEach(all('staging'), (member) => moved.errorsOf(member), textWith('does not find the object', '-replace'));
    // A string has no keys, and so no replaceOn.
    expectEach(all('staging'), (member) => moved.errorsOf(member).includes('replaceOn'), ({ kind }: Member) => kind !== 'string');
    expectEach(all('staging'), (member) => [moved.changesOf(member), stagesOf(moved.filesOf(member))], [[], ['prod']]);
  });

  test('moves each object to the other stage with -replace', () => {
    const outcome = (member: Member) => [replaced.changesOf(member), stagesOf(replaced.filesOf(member))];
    expectEach(all('staging'), outcome, [['delete', 'create'], ['staging']]);
    replaced.succeeded();
  });
});
