import { App, TerraformOutput, TerraformStack, TerraformVariable } from 'cdktf';
import { Handler, Secret, StatefulObject, StatefulProvider } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'rest');
const apiUrl = new TerraformVariable(stack, 'api_url', { type: 'string' });

new StatefulProvider(stack, 'stateful');
const user = new StatefulObject(stack, 'user', {
  desired: { name: 'deploy', email: 'deploy@example.com' },
  handler: Handler.fromModule('user.ts'),
  environment: { API_URL: apiUrl.stringValue },
  secrets: { API_TOKEN: Secret.fromEnvironment('API_TOKEN') },
});
new TerraformOutput(stack, 'profile', { value: user.outputString('profileUrl') });

app.synth();
