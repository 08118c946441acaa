import { TerraformOutput, TerraformStack } from 'cdktf';
import { HttpAuth, ResourceType, Secret, StatefulDataList, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { steps } from '../support';
import { startKinto } from '../support/kinto';

const PASSWORD = 'the-kinto-password';
const PATHS = {
  bucket: '/buckets',
  collection: '/buckets/{bucket_id}/collections',
  group: '/buckets/{bucket_id}/groups',
  record: '/buckets/{bucket_id}/collections/{collection_id}/records',
};
const KINDS = Object.keys(PATHS);
const all = <Action>(action: Action) => Object.fromEntries(KINDS.map((kind) => [`stateful_${kind}.${kind}`, action]));

let kinto: Awaited<ReturnType<typeof startKinto>>;
beforeAll(async () => (kinto = await startKinto(PASSWORD)));
afterAll(() => kinto.stop());

/** The server chooses the IDs of the group and the record. `ids` has those of objects to import. */
function blog(version: number, ids?: Record<string, string>) {
  return (stack: TerraformStack) => {
    new StatefulProvider(stack, 'stateful');
    const auth = HttpAuth.basic('admin', Secret.fromEnvironment('KINTO_PASSWORD'));
    const api = { specFile: 'kinto.json', baseUrl: kinto.baseUrl, auth };
    const types = Object.fromEntries(KINDS.map((kind) =>
      [kind, ResourceType.fromOpenApi(stack, `${kind}-type`, { ...api, typeName: kind, path: PATHS[kind] })]));
    const add = (kind: string, desired: object) => {
      const resource = new StatefulResource(stack, kind, { resourceType: types[kind], desired });
      if (ids) resource.importFrom(ids[kind]);
      return resource;
    };
    const bucket = add('bucket', { data: { id: 'blog', note: `Version ${version}` } });
    const posts = add('collection', { bucket_id: bucket.id, data: { id: 'posts', cache_expires: version } });
    add('group', { bucket_id: bucket.id, data: { members: [`account:editor${version}`] } });
    add('record', { bucket_id: bucket.id, collection_id: posts.outputString('apiId'), data: { title: `Draft ${version}` } });
    return types;
  };
}

async function first(route: string): Promise<string> {
  const [{ id }, ...others] = await kinto.request('GET', route) as { id: string }[];
  expect(others).toEqual([]);
  return id;
}

async function expectVersion(version: number): Promise<void> {
  const routes = ['/buckets', '/buckets/blog/collections', '/buckets/blog/groups', '/buckets/blog/collections/posts/records'];
  expect(await Promise.all(routes.map((route) => kinto.request('GET', route)))).toMatchObject([
    [{ id: 'blog', note: `Version ${version}` }],
    [{ id: 'posts', cache_expires: version }],
    [{ members: [`account:editor${version}`] }],
    [{ title: `Draft ${version}` }],
  ]);
}

test('four kinds of object on a real Kinto go through their whole life, with no option but path', async () => {
  const ids: Record<string, string> = { bucket: 'blog', collection: 'blog/posts' };
  let imported: typeof ids;
  const findIds = async () => Object.assign(ids, {
    group: `blog/${await first('/buckets/blog/groups')}`,
    record: `blog/posts/${await first('/buckets/blog/collections/posts/records')}`,
  });
  const routeOf = (kind: string, parts = ids[kind].split('/')) => `${PATHS[kind]}/{id}`.replace(/\{\w+\}/g, () => parts.shift()!);
  const drift = { bucket: { note: 'Other' }, collection: { cache_expires: 9 }, group: { members: [] }, record: { title: 'Other' } };

  await steps({
    env: { KINTO_PASSWORD: PASSWORD },
    files: { 'kinto.json': kinto.spec },
    steps: [
      {
        name: 'create',
        stack: blog(1),
        expectActions: all('create' as const),
        check: async (workspace: Workspace, result) => {
          expect(JSON.stringify([workspace.state(), result])).not.toContain(PASSWORD);
          await expectVersion(1);
        },
      },
      {
        name: 'an ID that is taken',
        stack: (stack) => new StatefulResource(stack, 'twin', { resourceType: blog(1)(stack).bucket, desired: { data: { id: 'blog' } } }),
        expectError: /buckets\/blog exists already/,
      },
      { name: 'update', stack: blog(2), expectActions: all('update' as const), check: () => expectVersion(2) },
      {
        name: 'drift',
        before: async () => {
          await findIds();
          for (const kind of KINDS) await kinto.request('PATCH', routeOf(kind), drift[kind]);
        },
        expectActions: all('update' as const),
        check: () => expectVersion(2),
      },
      {
        name: 'deletion outside Terraform',
        before: () => kinto.request('DELETE', '/buckets/blog'),
        expectActions: all('create' as const),
        check: () => expectVersion(2),
      },
      {
        name: 'import',
        before: async (workspace) => {
          imported = { ...await findIds() };
          await workspace.runToSuccess(['state', 'rm', ...Object.keys(all(''))]);
        },
        stack: (stack) => {
          const list = new StatefulDataList(stack, 'groups', { resourceType: blog(2, ids)(stack).group, filter: { bucket_id: 'blog' } });
          new TerraformOutput(stack, 'found', { value: list.output('items') });
        },
        check: async (workspace) => {
          await expectVersion(2);
          expect(await findIds()).toEqual(imported);
          expect(workspace.outputs().found).toMatchObject([{ id: ids.group, data: { members: ['account:editor2'] } }]);
        },
      },
    ],
    checkDestroyed: async () => expect(await kinto.request('GET', '/buckets')).toEqual([]),
  });
});
