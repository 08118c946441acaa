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
  // The file may go at any moment, so this looks for it only once reading it has failed.
  onRead: Command.shell('cat report.json || { test -f report.json || exit 44; exit 1; }'),
  onDelete: Command.shell('(sleep 1; rm report.json) &'),
  waitUntilGone: true,
  timeoutSeconds: 60,
});

app.synth();
