import assert from 'node:assert';
import { test } from 'node:test';
import { Command, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { runSteps, uniqueName } from 'cdktf-stateful/testing';

const name = uniqueName();
const note = (text) => (stack) => {
  new StatefulProvider(stack, 'stateful');
  new StatefulObject(stack, 'note', {
    desired: { text },
    environment: { FILE: name },
    onUpdate: Command.shell('cat > "$FILE"'),
    onRead: Command.shell('test -f "$FILE" || exit 44; cat "$FILE"'),
    onDelete: Command.shell('rm "$FILE"'),
  });
};

test('a note is kept', () => runSteps({
  steps: [
    { stack: note('one'), check: (app) => assert.equal(app.read(name), '{"text":"one"}') },
    { stack: note('two'), expectActions: { 'stateful_object.note': 'update' } },
    { name: 'drift', before: (app) => app.write(name, '{}'), expectActions: { 'stateful_object.note': 'update' } },
    { name: 'gone', before: (app) => app.remove(name), expectActions: { 'stateful_object.note': 'create' } },
    { name: 'import', checkImport: { address: 'stateful_object.note' } },
    { name: 'bad output', before: (app) => app.write(name, 'oops'), expectError: /not JSON/, check: (app) => app.write(name, '{}') },
  ],
  checkDestroyed: (app) => assert(!app.exists(name)),
}));
