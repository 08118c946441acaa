import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'go-worker');

new StatefulProvider(stack, 'stateful');
const handler = Handler.fromWorker(Command.exec(['./users-worker']));
const users = new ResourceType(stack, 'user', { schemaFile: 'user.yaml', handler });
const alice = new StatefulResource(stack, 'alice', { resourceType: users, desired: { userName: 'alice' } });
new TerraformOutput(stack, 'home', { value: alice.outputString('homePath') });

app.synth();
