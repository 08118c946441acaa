import * as fs from 'node:fs';
import { createServer, request } from 'node:http';
import * as path from 'node:path';
import { execFileSync } from 'node:child_process';
import { CLI, installProvider, REQUIRED_PROVIDERS, ROOT, workspace } from '../support';
import { example } from '../support/cdktf-app';
import { Gitea, startGitea } from '../support/gitea';
import { flat } from '../support/objects';
import { listen } from '../../support/loopback';
import { parseActions } from '../../../testing/plan';

let gitea: Gitea;
beforeAll(async () => {
  gitea = await startGitea();
});
afterAll(() => gitea.stop());

/** Calls the API as someone would who does not use Terraform. */
async function call<T = Record<string, unknown>>(method: string, route: string, body?: object): Promise<T> {
  const answer = await gitea.request(method, route, body);
  if (answer.status >= 300) throw new Error(`${method} ${route} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
  return answer.body as T;
}

const statusOf = async (route: string) => (await gitea.request('GET', route)).status;
const SITE = '/repos/acme/site';

/** Where the objects are whose IDs the server chooses. */
async function routes() {
  const idIn = async (list: string) => (await call<{ id: number }[]>('GET', list)).sort((a, b) => b.id - a.id)[0].id;
  return {
    team: `/teams/${await idIn('/orgs/acme/teams')}`,
    label: `${SITE}/labels/${await idIn(`${SITE}/labels`)}`,
    webhook: `${SITE}/hooks/${await idIn(`${SITE}/hooks`)}`,
  };
}

/** What the server itself says of each object. */
async function onServer() {
  const { team, label, webhook } = await routes();
  const get = async (route: string, property: string) => (await call('GET', route))[property];
  return {
    org: await get('/orgs/acme', 'description'),
    user: await get('/users/deploy', 'full_name'),
    isAdmin: await get('/users/deploy', 'is_admin'),
    team: await get(team, 'description'),
    membership: await statusOf(`${team}/members/deploy`),
    repo: await get(SITE, 'description'),
    collaborator: await get(`${SITE}/collaborators/deploy/permission`, 'permission'),
    label: await get(label, 'description'),
    webhook: await get(webhook, 'branch_filter'),
    protection: await get(`${SITE}/branch_protections/main`, 'required_approvals'),
    secret: (await call<{ description: string }[]>('GET', `${SITE}/actions/secrets`)).map(({ description }) => description),
    variable: await get(`${SITE}/actions/variables/GREETING`, 'data'),
    settings: await get('/user/settings', 'location'),
  };
}

const described = (whose: string) => ({
  org: `${whose} company`, user: `${whose} robot`, isAdmin: false, team: `${whose} team`, membership: 200, repo: `${whose} site`,
  label: `${whose} bugs`, secret: [`${whose} secret`], variable: `${whose} greeting`, settings: `${whose} office`,
});
const CREATED = { ...described('Our'), collaborator: 'read', webhook: 'main', protection: 1 };
const EDITED = { ...described('The'), collaborator: 'write', webhook: 'release', protection: 2 };

/** The kinds that have something to update, and whose read shows it. */
const DRIFTING = ['org', 'user', 'team', 'repo', 'label', 'webhook', 'protection', 'secret', 'variable', 'settings'];
const IN_SITE = ['collaborator', 'label', 'webhook', 'protection', 'secret', 'variable'];
const ALL = [...new Set([...DRIFTING, ...IN_SITE, 'membership', 'wiki', 'wiki_label'])];
const each = (names: string[], action: string) => Object.fromEntries(names.map((name) => [`stateful_${name}.${name}`, action]));

test('the example manages twelve kinds of object, from the spec that the server serves', async () => {
  const env = { GITEA_TOKEN: gitea.token, TF_VAR_api_url: gitea.baseUrl, TF_VAR_password: 'a-long-first-password' };
  const { app, synth, terraform, plan, apply, destroy, state } = await example('gitea', env, { 'swagger.v1.json': gitea.spec });
  const applied = async () => {
    await terraform('plan', '-out=plan');
    const actions = parseActions(await terraform('show', '-json', 'plan'));
    await terraform('apply', 'plan');
    return actions;
  };
  const ids = (): Record<string, string> => Object.fromEntries(
    (JSON.parse(state()) as { resources: { name: string; instances: { attributes: { id: string } }[] }[] })
      .resources.map(({ name, instances }) => [name, instances[0].attributes.id]),
  );

  await apply();
  expect(await onServer()).toEqual(CREATED);
  expect(ids()).toMatchObject({ org: 'acme', user: 'deploy', repo: 'acme/site', protection: 'acme/site/main' });
  expect(state()).not.toContain(gitea.token);
  expect(await plan()).toContain('No changes');

  // An edit replaces nothing, although the repository's owner is an output of the org, and another repository gets a new name.
  const wikiIds = async (name: string) =>
    [(await call('GET', `/repos/acme/${name}`)).id, (await call<{ id: number }[]>('GET', `/repos/acme/${name}/labels`))[0].id];
  const wiki = await wikiIds('handbook');
  await synth({
    'main.ts': app.read('main.ts').replaceAll('\'Our ', '\'The ').replace('\'handbook\'', '\'manual\'')
      .replace('user.id, permission: \'read\'', 'user.id, permission: \'write\'')
      .replace('filter: \'main\'', 'filter: \'release\'').replace('approvals: 1', 'approvals: 2'),
  });
  expect(await applied()).toEqual(each([...DRIFTING, 'collaborator', 'wiki', 'wiki_label'], 'update'));
  expect(await onServer()).toEqual(EDITED);
  expect(await wikiIds('manual')).toEqual(wiki);

  // Drift. The request calls the user's flag `admin` and the response `is_admin`; a variable's `value` comes back as `data`.
  const { team, label, webhook } = await routes();
  for (const route of ['/orgs/acme', SITE, label]) await call('PATCH', route, { description: 'Other' });
  await call('PATCH', '/admin/users/deploy', { login_name: 'deploy', admin: true });
  await call('PATCH', team, { name: 'ops', description: 'Other' });
  await call('PATCH', webhook, { branch_filter: 'other' });
  await call('PATCH', `${SITE}/branch_protections/main`, { required_approvals: 9 });
  await call('PUT', `${SITE}/actions/secrets/PASSWORD`, { data: 'other', description: 'Other' });
  await call('PUT', `${SITE}/actions/variables/GREETING`, { value: 'Other' });
  await call('PATCH', '/user/settings', { location: 'Other' });
  expect(await applied()).toEqual(each(DRIFTING, 'update'));
  expect(await onServer()).toEqual(EDITED);

  // Deletion outside Terraform: first of objects whose parents stay, then of everything but the settings.
  const children = ['collaborators/deploy', 'branch_protections/main', 'actions/secrets/PASSWORD', 'actions/variables/GREETING'];
  for (const route of [`${team}/members/deploy`, label, webhook, ...children.map((child) => `${SITE}/${child}`)]) {
    await call('DELETE', route);
  }
  expect(await applied()).toEqual(each([...IN_SITE, 'membership'], 'create'));
  expect(await onServer()).toEqual(EDITED);
  for (const route of [SITE, '/repos/acme/manual', team, '/orgs/acme', '/admin/users/deploy']) await call('DELETE', route);
  expect(await applied()).toEqual(each(ALL.filter((name) => name !== 'settings'), 'create'));
  expect(await onServer()).toEqual(EDITED);

  // Import into an empty state. What cannot be read back is sent once, in an update.
  const before = ids();
  const blocks = Object.entries(before).map(([name, id]) => ({ to: `stateful_${name}.${name}`, id }));
  app.write('cdktf.out/stacks/gitea/imports.tf.json', JSON.stringify({ import: blocks }));
  fs.rmSync(app.path('terraform.gitea.tfstate'));
  expect(await applied()).toEqual({ ...each(ALL, 'import'), ...each(['user', 'team', 'collaborator', 'secret'], 'update') });
  expect(ids()).toEqual(before);
  expect(await plan()).toContain('No changes');
  expect(await onServer()).toEqual(EDITED);

  // The children go first, so that deleting their parents cannot hide a delete that did nothing.
  const last = await routes();
  await terraform('destroy', '-auto-approve', ...Object.keys(each([...IN_SITE, 'membership'], '')).map((address) => `-target=${address}`));
  for (const list of ['collaborators', 'labels', 'hooks', 'branch_protections', 'actions/secrets', 'actions/variables']) {
    expect([list, await call('GET', `${SITE}/${list}`)]).toEqual([list, []]);
  }
  expect(await call('GET', `${last.team}/members`)).toEqual([]);
  await destroy();
  expect(await Promise.all(['/orgs/acme', '/users/deploy', SITE, last.team].map(statusOf))).toEqual([404, 404, 404, 404]);
  expect(await call('GET', '/user/settings')).toMatchObject({ location: 'The office' });
});

test('what discover prints loads as it is, and the HCL example corrects it', async () => {
  const hcl = workspace({ files: { 'specs/gitea.json': gitea.spec }, env: { API_AUTHORIZATION: `token ${gitea.token}` } });
  const discover = (...args: string[]) => execFileSync(
    process.execPath,
    [CLI, 'discover', path.join('specs', 'gitea.json'), '--base-url', gitea.baseUrl, ...args],
    { cwd: hcl.directory, encoding: 'utf8', stdio: 'pipe' },
  );
  const [main, corrected] = ['main.tf', 'stateful.types.yaml']
    .map((file) => fs.readFileSync(path.join(ROOT, 'examples/gitea-hcl', file), 'utf8'));
  const greeting = (repo: string) => `/repos/acme/${repo}/actions/variables/GREETING`;
  hcl.write('stateful.types.yaml', discover());
  hcl.hcl(main);
  installProvider(hcl);
  await hcl.apply();
  expect(await call('GET', greeting('site'))).toMatchObject({ data: 'Hello' });

  // With the corrections, the variable's drift is repaired, and a new name does not replace the repository.
  const { id } = await call('GET', SITE);
  await call('PUT', greeting('site'), { value: 'Other' });
  hcl.write('swagger.v1.json', gitea.spec);
  hcl.write('stateful.types.yaml', corrected.replace('https://git.example.com/api/v1', gitea.baseUrl));
  expect((await hcl.plan()).actions).toEqual({ 'stateful_repo_actions_variable.greeting': 'update' });
  hcl.hcl(main.replace('name = "site"', 'name = "website"'));
  await hcl.apply();
  expect(await call('GET', '/repos/acme/website')).toMatchObject({ id });
  expect(await call('GET', greeting('website'))).toMatchObject({ data: 'Hello' });
  expect((await hcl.plan()).empty).toBe(true);

  // Gitea ignores a token without its prefix, and then answers 404 for all that is private.
  await call('PATCH', '/orgs/acme', { visibility: 'private' });
  const tracked = hcl.state().resources.length;
  const bare = await hcl.run(['destroy', '-auto-approve', '-no-color'], { env: { API_AUTHORIZATION: gitea.token } });
  expect(flat(bare.output)).toContain('the API may have ignored the token');
  expect([bare.exitCode, hcl.state().resources.length, bare.output.includes(gitea.token)]).toEqual([1, tracked, false]);

  // After a rename by someone else, Gitea redirects each request.
  await call('PATCH', '/repos/acme/website', { name: 'other' });
  expect(flat((await hcl.run(['apply', '-auto-approve', '-no-color'])).output)).toContain('If the object has been renamed or moved');
  await call('PATCH', '/repos/acme/other', { name: 'website' });

  hcl.remove('stateful.types.yaml');
  hcl.write('stateful.types.json', discover('--json'));
  await hcl.destroy();
  expect(await statusOf('/orgs/acme')).toBe(404);
});

test('a plan of many variables takes a few requests, and still finds each change', async () => {
  await call('POST', '/orgs', { username: 'many' });
  const route = '/orgs/many/actions/variables';
  let requests: string[] = [];
  const proxy = createServer((incoming, response) => {
    requests.push(incoming.url!);
    const { method, headers } = incoming;
    incoming.pipe(request(new URL(incoming.url!, gitea.baseUrl), { method, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
    }));
  });
  const openapi = {
    spec_file: 'api.json',
    path: '/orgs/{org}/actions/variables',
    base_url: `http://127.0.0.1:${await listen(proxy)}/api/v1`,
    bearer_token: { environment: 'GITEA_TOKEN' },
    overrides: { value: { read_as: 'data' } },
  };
  const files = { 'api.json': gitea.spec, 'stateful.types.yaml': JSON.stringify({ types: { variable: { openapi } } }) };
  const project = workspace({ files, env: { GITEA_TOKEN: gitea.token } });
  try {
    await installProvider(project);
    project.hcl(`${REQUIRED_PROVIDERS}
      resource "stateful_variable" "all" {
        count        = 60
        org          = "many"
        variablename = "V_\${count.index}"
        value        = "ours"
      }`);
    await project.apply();
    requests = [];
    expect((await project.plan()).actions).toEqual({});
    expect(requests.length).toBeLessThanOrEqual(6);

    await call('PUT', `${route}/V_30`, { value: 'theirs' });
    await call('DELETE', `${route}/V_40`);
    requests = [];
    expect((await project.plan()).actions).toEqual({ 'stateful_variable.all[30]': 'update', 'stateful_variable.all[40]': 'create' });
    expect(requests.length).toBeLessThanOrEqual(15);
  } finally {
    proxy.close();
  }
});
