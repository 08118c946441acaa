import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Command, Handler, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'python-worker');

new StatefulProvider(stack, 'stateful');
const handler = Handler.fromWorker(Command.script('flags.py'));

for (const [name, percent] of Object.entries({ search: 100, checkout: 5 })) {
  const flag = new StatefulObject(stack, name, { desired: { name, percent }, handler });
  new TerraformOutput(stack, `${name}_id`, { value: flag.id });
}

app.synth();
