import * as fs from 'node:fs';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { workspace } from './support';
import { emptyStack, flat } from './support/objects';
import { Sshd } from './support/sshd';

const NAMES = ['map', 'object', 'typed'];

/** One construct of each kind, whose commands note their events in the file `logOf` gives. */
function constructs(logOf: (name: string) => string, propsOf: (name: string) => object, size = '1') {
  return (stack) => {
    emptyStack(stack);
    const note = Command.shell('echo "$STATEFUL_EVENT" >> "$LOG"');
    const commands = { onUpdate: note, onDelete: note };
    const desired = { size };
    const resourceType = new ResourceType(stack, 'kind', {
      schema: { type: 'object', properties: { size: { type: 'string' } } },
      handler: Handler.fromCommands(commands),
      environment: { LOG: logOf('typed') },
    });
    new StatefulMap(stack, 'map', { desired, ...commands, environment: { LOG: logOf('map') }, ...propsOf('map') });
    new StatefulObject(stack, 'object', { desired, ...commands, environment: { LOG: logOf('object') }, ...propsOf('object') });
    new StatefulResource(stack, 'typed', { resourceType, desired, ...propsOf('typed') });
  };
}

test('provisioners run in order, after create and before delete', async () => {
  const server = await Sshd.start();
  try {
    const logOf = (name: string) => server.path(`${name}.log`);
    for (const name of NAMES) {
      fs.writeFileSync(logOf(name), '');
      fs.chmodSync(logOf(name), 0o666);
    }
    const { host, port, user } = server;
    const privateKey = fs.readFileSync(server.privateKeyFile, 'utf8');
    const props = (name: string) => {
      const local = (word: string) => ({ type: 'local-exec', command: `echo ${word} >> "$LOG"`, environment: { LOG: logOf(name) } });
      return {
        connection: { type: 'ssh', host, port, user, privateKey, agent: false, timeout: '20s', scriptPath: server.path('run-%RAND%.sh') },
        provisioners: [
          local('first'),
          { type: 'local-exec', command: 'exit 1', onFailure: 'continue' },
          { type: 'file', content: 'uploaded\n', destination: server.path(name) },
          { type: 'remote-exec', inline: [`cat ${name} >> ${name}.log`] },
          local('last'),
          { ...local('leaving'), when: 'destroy' },
          { type: 'remote-exec', inline: [`echo left >> ${name}.log`], when: 'destroy' },
        ],
      };
    };
    const app = workspace();
    app.synth(constructs(logOf, props));
    await app.apply();
    app.synth(constructs(logOf, props, '2'));
    await app.apply();
    await app.destroy();
    const logs = NAMES.map((name) => flat(fs.readFileSync(logOf(name), 'utf8')));
    expect(logs).toEqual(NAMES.map(() => 'create first uploaded last update leaving left delete '));
  } finally {
    await server.stop();
  }
});

test('a failed provisioner taints the object, whose delete still runs', async () => {
  const app = workspace();
  const provisioners = [{ type: 'local-exec', command: 'exit 1' }, { type: 'local-exec', command: 'exit 1', when: 'destroy' }];
  app.synth(constructs((name) => name, () => ({ provisioners })));
  await expect(app.apply()).rejects.toThrow('local-exec provisioner error');
  await app.destroy();
  expect(NAMES.map((name) => app.read(name))).toEqual(NAMES.map(() => 'create\ndelete\n'));
});

test('Terraform accepts a WinRM connection', async () => {
  const app = workspace();
  const connection = { type: 'winrm', host: '127.0.0.1', user: 'admin', https: true, useNtlm: true };
  app.synth(constructs((name) => name, () => ({ connection, provisioners: [{ type: 'remote-exec', inline: ['dir'] }] })));
  expect(app.read(`${app.stackDirectory}/cdk.tf.json`).match(/"use_ntlm": true/g)).toHaveLength(NAMES.length);
  expect((await app.run(['validate', '-no-color'])).output).toContain('The configuration is valid');
});
