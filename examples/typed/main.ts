import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'typed');

new StatefulProvider(stack, 'stateful');
const users = new ResourceType(stack, 'user', { schemaFile: 'user.yaml', handler: Handler.fromModule('user.mjs') });
const alice = new StatefulResource(stack, 'alice', { resourceType: users, desired: { userName: 'alice', groups: ['staff'] } });
new TerraformOutput(stack, 'home', { value: alice.outputString('homePath') });

app.synth();
