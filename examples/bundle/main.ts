import { App, TerraformStack } from 'cdktf';
import { Command, StatefulProvider, StatefulString } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'bundle');
new StatefulProvider(stack, 'stateful');

const site = Command.script('scripts/site.sh', { bundle: 'scripts' });
new StatefulString(stack, 'page', { desired: 'All is well.', onUpdate: site, onRead: site, onDelete: site });

app.synth();
