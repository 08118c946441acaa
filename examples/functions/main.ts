import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { StatefulFunctions } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'functions');

new TerraformOutput(stack, 'hash', { value: StatefulFunctions.hash(stack, { foo: 'bar' }) });
new TerraformOutput(stack, 'drift', { value: StatefulFunctions.drift(stack, { size: 1 }, { size: 2, id: 'a' }) });

app.synth();
