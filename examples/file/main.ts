import { App, TerraformStack } from 'cdktf';
import { StatefulFile, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'file');

new StatefulProvider(stack, 'stateful');
new StatefulFile(stack, 'config', { path: 'out/app.conf', content: 'port = 8080\n', mode: '0600' });
new StatefulFile(stack, 'site', { path: 'out/www', source: 'site' });

app.synth();
