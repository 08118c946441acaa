import { App, TerraformOutput, TerraformStack, TerraformVariable } from 'cdktf';
import { ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'openapi');
const apiUrl = new TerraformVariable(stack, 'api_url', { type: 'string' });
new StatefulProvider(stack, 'stateful');

const api = { specFile: 'api.yaml', baseUrl: apiUrl.stringValue, bearerToken: Secret.fromEnvironment('API_TOKEN') };
const projects = ResourceType.fromOpenApi(stack, 'project', { ...api, path: '/projects' });
const tasks = ResourceType.fromOpenApi(stack, 'task', { ...api, path: '/projects/{projectId}/tasks' });

const site = new StatefulResource(stack, 'site', { resourceType: projects, desired: { name: 'Site' } });
const launch = new StatefulResource(stack, 'launch', { resourceType: tasks, desired: { projectId: site.id, title: 'Launch' } });
new TerraformOutput(stack, 'launch_id', { value: launch.id });

app.synth();
