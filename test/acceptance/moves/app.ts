import { App, TerraformCount, TerraformIterator, TerraformOutput, TerraformStack, Token } from 'cdktf';
import {
  Command, Handler, ResourceType, StatefulFile, StatefulMap, StatefulMoves, StatefulObject, StatefulProvider, StatefulResource,
  StatefulString,
} from 'cdktf-stateful';
import { Construct } from 'constructs';

/* Stage 1 renames a parent, and moves the loose constructs into another. Stage 2 moves both to another stack. app.py is the same app. */
const stage = Number(process.argv[2]);
const app = new App();
const stacks = ['one', 'two'].map((name) => new TerraformStack(app, name));
stacks.forEach((each) => new StatefulProvider(each, 'stateful'));
const stack = stacks[stage === 2 ? 1 : 0];

const write = Command.shell('cat > "store/$NAME"; echo write >> events');
const onRead = Command.shell('test -f "store/$NAME" || exit 44; cat "store/$NAME"');
const onDelete = Command.shell('rm "store/$NAME"; echo delete >> events');
const resourceType = new ResourceType(stack, 'user', { schemaFile: 'user.yaml', handler: Handler.fromModule('user.mjs') });

function fill(scope: Construct, group: string, isRepeated: boolean): StatefulMap {
  const forEach = isRepeated ? TerraformIterator.fromList(['a', 'b']) : undefined;
  const count = isRepeated ? TerraformCount.of(2) : undefined;
  const [key, index] = [forEach ? Token.asString(forEach.key) : '', count ? Token.asString(count.index) : ''];
  const commands = (name: string) => ({ environment: { NAME: group + name }, onUpdate: write, onDelete });
  new StatefulString(scope, 'string', { count, desired: 'text', ...commands(`string${index}`) });
  new StatefulObject(scope, 'object', { count, desired: { name: `${group}${index}` }, onRead, ...commands(`object${index}`) });
  new StatefulFile(scope, 'file', { forEach, path: `store/${group}file${key}`, content: 'text' });
  new StatefulResource(scope, 'typed', { forEach, resourceType, desired: { userName: `${group}${key}` } });
  return new StatefulMap(scope, 'map', { forEach, desired: { name: `${group}${key}` }, onRead, ...commands(`map${key}`) });
}

const parents = ['old', 'new', 'newest'];
const parent = new Construct(stack, parents[stage]);
if (stage > 0) StatefulMoves.fromPath(parent, parents[stage - 1]);
const many = fill(parent, 'many', true);
const service = stage > 0 ? new Construct(stack, 'service') : stack;
const single = fill(service, 'single', false);
if (stage === 1) StatefulMoves.fromPath(service, '.');
new TerraformOutput(stack, 'real', { value: [single.real, many.realOf('b')] });

app.synth();
