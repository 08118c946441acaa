import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Command, StatefulMap, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'basic');

new StatefulProvider(stack, 'stateful');
const settings = new StatefulMap(stack, 'settings', {
  desired: { foo: 'bar' },
  onUpdate: Command.shell('cat > real.json'),
  onRead: Command.shell('test -f real.json || exit 44; cat real.json'),
  onDelete: Command.shell('rm real.json'),
});
new TerraformOutput(stack, 'hash', { value: settings.hash });

app.synth();
