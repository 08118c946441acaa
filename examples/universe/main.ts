import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Command, Handler, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'universe');

new StatefulProvider(stack, 'stateful');
const greeting = new StatefulObject(stack, 'greeting', {
  desired: { text: 'hello world' },
  handler: Handler.fromUniverseScript(Command.script('note.py'), { idKey: 'path' }),
});
new TerraformOutput(stack, 'words', { value: greeting.outputNumber('@words') });

app.synth();
