import { App, TerraformStack } from 'cdktf';
import { Command, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'waiting');

new StatefulProvider(stack, 'stateful');
// Both changes go on in the background, as they do behind many APIs.
new StatefulObject(stack, 'report', {
  desired: { title: 'Sales' },
  onUpdate: Command.shell('cat > draft.json; (sleep 1; mv draft.json report.json) &'),
  isReady: Command.shell('test ! -f draft.json'),
  onRead: Command.shell('test -f report.json || exit 44; cat report.json'),
  onDelete: Command.shell('(sleep 1; rm report.json) &'),
  waitUntilGone: true,
  timeoutSeconds: 60,
});

app.synth();
