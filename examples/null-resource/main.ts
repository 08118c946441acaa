import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'null-resource');
const release = new TerraformVariable(stack, 'release', { type: 'string', default: '1' }).stringValue;

new StatefulProvider(stack, 'stateful');
const install = new StatefulObject(stack, 'install', {
  desired: {},
  triggers: { release },
  triggerFiles: ['config/*.conf'],
  onCreate: Command.shell('echo installed >> service.log'),
  onDelete: Command.shell('echo removed >> service.log'),
});
install.moveFromId('null_resource.install');

app.synth();
