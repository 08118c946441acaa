import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, Secret, StatefulMap, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'ssh');
const host = new TerraformVariable(stack, 'host', { type: 'string' });
const port = new TerraformVariable(stack, 'port', { type: 'number', default: 22 });
const user = new TerraformVariable(stack, 'user', { type: 'string' });

new StatefulProvider(stack, 'stateful');
new StatefulMap(stack, 'settings', {
  desired: { logLevel: 'info' },
  ssh: {
    host: host.stringValue,
    port: port.numberValue,
    user: user.stringValue,
    privateKey: Secret.fromEnvironment('DEPLOY_KEY'),
    knownHosts: 'known_hosts',
  },
  onUpdate: Command.shell('cat > settings.json'),
  onRead: Command.shell('test -f settings.json || exit 44; cat settings.json'),
  onDelete: Command.shell('rm settings.json'),
});

app.synth();
