import { usualTools } from '../support';
import { CdktfApp } from '../support/cdktf-app';

const PROGRAM = `
  const { App, TerraformOutput, TerraformStack, TerraformVariable } = require('cdktf');
  const { Command, StatefulMap, StatefulMoves, StatefulProvider, StatefulString } = require('cdktf-stateful');
  const isLater = process.argv[2] === 'later';
  const app = new App();
  const stack = new TerraformStack(app, 'one');
  new StatefulProvider(stack, 'other', { alias: 'other' });
  new TerraformVariable(stack, 'name', { default: 'map' });
  const commands = {
    environment: { NAME: 'string' },
    onUpdate: Command.shell('cat > $NAME; echo write >> events'),
    onRead: Command.shell('test -f $NAME || exit 44; cat $NAME'),
    onDelete: Command.shell('rm $NAME; echo delete >> events'),
  };
  const map = new StatefulMap(stack, isLater ? 'new' : 'old', { desired: { a: 'b\\\\ "\\n\${é}' }, ...commands });
  map.addOverride('environment.NAME', '\${var.name}');
  map.addOverride('provider', 'stateful.other');
  map.addOverride('on_update', 'cat > $\${NAME}; echo override >> events');
  map.addOverride('provisioner', [{ 'local-exec': { command: 'echo $myText > own', environment: { myText: 'ran' } } }]);
  const string = new StatefulString(stack, 'string', { desired: 'text', ...commands });
  string.overrideLogicalId('unused');
  string.resetOverrideLogicalId();
  if (isLater) {
    StatefulMoves.fromPath(map, 'old');
    new StatefulString(stack, 'target', { desired: 'text', ...commands }).moveFromId('stateful_string.string');
    string.moveToId('stateful_string.target');
  }
  new TerraformOutput(stack, 'real', { value: map.real });
  app.synth();`;

test.concurrent.each(usualTools())('$name applies moves, overrides and real from HCL', async ({ terraform }) => {
  const app = new CdktfApp(terraform).installUnpacked();
  const stack = 'cdktf.out/stacks/one';
  app.env.SYNTH_HCL_OUTPUT = 'true';
  app.write('main.js', PROGRAM);
  await app.run([process.execPath, 'main.js']);
  expect(app.exists(`${stack}/cdk.tf`)).toBe(true);
  await app.terraform(stack, ['init']);
  await app.terraform(stack, ['apply', '-auto-approve']);
  await app.run([process.execPath, 'main.js', 'later']);
  expect((await app.terraform(stack, ['apply', '-auto-approve'])).stdout).toMatch(/ 0 added, \d changed, 0 destroyed/);
  expect(app.read('events').trim().split('\n').sort()).toEqual(['override', 'write']);
  expect(app.read(`${stack}/own`)).toBe('ran\n');
  expect(JSON.parse(app.read('terraform.one.tfstate')).outputs.real.value).toEqual({ a: 'b\\ "\n${é}' });
});
