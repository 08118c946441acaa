import { NullProvider } from '@cdktf/provider-null/lib/provider';
import { Resource } from '@cdktf/provider-null/lib/resource';
import { App, TerraformStack, TerraformVariable } from 'cdktf';

const app = new App();
const stack = new TerraformStack(app, 'null-resource');
const release = new TerraformVariable(stack, 'release', { type: 'string', default: '1' }).stringValue;
const workingDir = process.cwd();

new NullProvider(stack, 'null');
new Resource(stack, 'install', {
  triggers: { release },
  provisioners: [
    { type: 'local-exec', workingDir, command: 'echo installed >> service.log' },
    { type: 'local-exec', workingDir, command: 'echo removed >> service.log', when: 'destroy' },
  ],
});

app.synth();
