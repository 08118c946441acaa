import { App, TerraformStack } from 'cdktf';
import { Command, StatefulEphemeral, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'ephemeral');

new StatefulProvider(stack, 'stateful');
const login = new StatefulEphemeral(stack, 'login', {
  onOpen: Command.shell('printf \'{"token": "token-%s"}\' $$ | tee session.json'),
  onClose: Command.shell('rm session.json'),
});

const signedIn = new StatefulProvider(stack, 'signed-in', { alias: 'signed_in' });
new StatefulObject(stack, 'note', {
  provider: signedIn,
  desired: { text: 'hello' },
  secrets: { TOKEN: signedIn.addSecret('token', login.outputString('token')) },
  onUpdate: Command.shell('grep -q "$TOKEN" session.json && cat > note.json'),
});

app.synth();
