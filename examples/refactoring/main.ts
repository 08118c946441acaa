import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Command, StatefulMap, StatefulMoves, StatefulProvider } from 'cdktf-stateful';
import { Construct } from 'constructs';

const app = new App();
const stack = new TerraformStack(app, 'refactoring');
new StatefulProvider(stack, 'stateful');

const site = new Construct(stack, 'site');
StatefulMoves.fromPath(site, 'web');

const settings = new StatefulMap(site, 'settings', {
  desired: { theme: 'dark' },
  onUpdate: Command.shell('cat > settings.json; echo written >> settings.log'),
  onRead: Command.shell('test -f settings.json || exit 44; cat settings.json'),
  onDelete: Command.shell('rm settings.json'),
});
settings.addOverride('lifecycle.prevent_destroy', true);
new TerraformOutput(stack, 'real', { value: settings.real });

app.synth();
