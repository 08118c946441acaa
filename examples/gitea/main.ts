import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { OpenApiProps, ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'gitea');
const apiUrl = new TerraformVariable(stack, 'api_url', { type: 'string' });
const password = new TerraformVariable(stack, 'password', { type: 'string', sensitive: true });
new StatefulProvider(stack, 'stateful');

// Download the spec from your server's /swagger.v1.json. Its API is at /api/v1.
const api = { specFile: 'swagger.v1.json', baseUrl: apiUrl.stringValue, bearerToken: Secret.fromEnvironment('GITEA_TOKEN') };

function manage(name: string, path: string, desired: Record<string, unknown>, options: Partial<OpenApiProps> = {}): StatefulResource {
  const resourceType = ResourceType.fromOpenApi(stack, `${name}_type`, { ...api, typeName: name, path, ...options });
  return new StatefulResource(stack, name, { resourceType, desired });
}

const org = manage('org', '/orgs', { username: 'acme', description: 'Our company' });
const user = manage('user', '/admin/users', {
  username: 'deploy', login_name: 'deploy', email: 'deploy@example.com', password: password.stringValue,
  full_name: 'Our robot', admin: false,
});
const team = manage('team', '/orgs/{org}/teams', { org: org.id, name: 'ops', description: 'Our team', permission: 'admin' });
manage('membership', '/teams/{id}/members', { parent_id: team.id, username: user.id });

const repo = manage('repo', '/orgs/{org}/repos', { org: org.outputString('name'), name: 'site', description: 'Our site' });
const inRepo = { owner: org.id, repo: repo.outputString('name') };
manage('collaborator', '/repos/{owner}/{repo}/collaborators', { ...inRepo, collaborator: user.id, permission: 'read' });
manage('label', '/repos/{owner}/{repo}/labels', { ...inRepo, name: 'bug', color: 'ee0701', description: 'Our bugs' });
manage('webhook', '/repos/{owner}/{repo}/hooks', {
  ...inRepo, type: 'gitea', active: false, branch_filter: 'main', config: { url: 'http://127.0.0.1/build', content_type: 'json' },
});
manage('protection', '/repos/{owner}/{repo}/branch_protections', { ...inRepo, rule_name: 'main', required_approvals: 1 });
manage('secret', '/repos/{owner}/{repo}/actions/secrets', {
  ...inRepo, secretname: 'PASSWORD', data: password.stringValue, description: 'Our secret',
});
const greeting = { ...inRepo, variablename: 'GREETING', value: 'Our greeting' };
manage('variable', '/repos/{owner}/{repo}/actions/variables', greeting, { overrides: { value: { readAs: 'data' } } });
manage('settings', '/user/settings', { location: 'Our office' });

// A new name replaces a repository and all that is in it, unless overrides say that the API can rename it.
const wiki = manage('wiki', '/orgs/{org}/repos', { org: org.id, name: 'handbook' }, { overrides: { name: { replace: false } } });
const draft = { owner: org.id, repo: wiki.outputString('name'), name: 'draft', color: 'cccccc' };
manage('wiki_label', '/repos/{owner}/{repo}/labels', draft, { overrides: { repo: { replace: false } } });

app.synth();
