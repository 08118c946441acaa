import { Field, find, Kind } from '../kind';
import { startKubernetes } from '../servers/kubernetes';
import { json } from '../servers/request';
import { Request, Server } from '../servers/server';

const CORE = '/api/v1/namespaces';
const APPS = '/apis/apps/v1/namespaces';
const RBAC = '/apis/rbac.authorization.k8s.io/v1/namespaces';

interface Metadata {
  readonly name: string;
  readonly namespace?: string;
  readonly deletionTimestamp?: string;
}

/** Ends the deletion of each Terminating namespace. It leaves the contents, so that the inventory shows what was not deleted. */
async function finalize(request: Request): Promise<void> {
  const items: { metadata: Metadata }[] = (await json(request, 'GET', CORE)).items;
  for (const { metadata } of items.filter((item) => item.metadata.deletionTimestamp)) {
    await request('PUT', `${CORE}/${metadata.name}/finalize`, { metadata, spec: { finalizers: [] } });
  }
}

/** A delete waits until its namespace is gone, and in a cluster a controller sees to that. */
async function start(): Promise<Server> {
  const server = await startKubernetes();
  const timer = setInterval(() => finalize(server.request).catch(() => undefined), 500);
  return { ...server, stop: () => (clearInterval(timer), server.stop()) };
}

/**
 * The object `field` in `collection`. `at` is the dotted path of the value in the API's object, and `resource` gives
 * the arguments besides the name and the namespace.
 */
function object<T>(name: string, collection: string, at: string, values: [T, T], resource: (value: T) => object): Kind<T> {
  const route = `${collection.replace('{namespace}', 'default')}/field`;
  const keys = at.split('.');
  const holder = (found: object) => keys.slice(0, -1).reduce((part, key) => part?.[key], found as ReturnType<typeof JSON.parse>);
  return {
    name,
    path: `${collection}/{name}`,
    values,
    resource: (value) => ({ ...collection !== CORE && { namespace: 'default' }, metadata: { name: 'field' }, ...resource(value) }),
    async observe(request) {
      const found = await find(request, route);
      return found ? holder(found)?.[keys.at(-1)!] ?? null : undefined;
    },
    async change(request, value) {
      const found = await json(request, 'GET', route);
      holder(found)[keys.at(-1)!] = value;
      await json(request, 'PUT', route, found);
    },
    async remove(request) {
      await json(request, 'DELETE', route);
      if (collection === CORE) await finalize(request);
    },
  };
}

const labels = { app: 'field' };
const RBAC_GROUP = 'rbac.authorization.k8s.io';

export const kubernetes: Field = {
  name: 'kubernetes',
  start,
  credential: 'token',
  async inventory({ request, spec }) {
    const paths = Object.entries<{ get?: Record<string, unknown> }>(JSON.parse(spec).paths);
    // The server makes events itself, and to list the statuses of components would make it call them.
    const lists = paths.filter(([, { get }]) => get?.['x-kubernetes-action'] === 'list')
      .filter(([route]) => !/\{|events$|componentstatuses$/.test(route));
    const names: string[] = [];
    for (const [route] of lists) {
      const items: { metadata: Metadata }[] = (await json(request, 'GET', route)).items;
      names.push(...items.map(({ metadata }) => `${route} ${metadata.namespace ?? ''}/${metadata.name}`));
    }
    // The server adds its own objects there for some seconds after it is ready.
    return names.filter((name) => !/ kube-system\/(apiserver-|extension-apiserver-|kube-apiserver-)/.test(name));
  },
  kinds: [
    object('namespace', CORE, 'metadata.labels.team', ['one', 'two'], (team) => ({ metadata: { name: 'field', labels: { team } } })),
    object('config-map', `${CORE}/{namespace}/configmaps`, 'data.word', ['one', 'two'], (word) => ({ data: { word } })),
    object('secret', `${CORE}/{namespace}/secrets`, 'data.word', [btoa('one'), btoa('two')], (word) => ({ data: { word } })),
    object('service-account', `${CORE}/{namespace}/serviceaccounts`, 'automountServiceAccountToken', [true, false], (automount) => (
      { automount_service_account_token: automount }
    )),
    object('deployment', `${APPS}/{namespace}/deployments`, 'spec.template.spec.containers.0.image', ['web:1', 'web:2'], (image) => ({
      spec: {
        replicas: 2,
        selector: { match_labels: labels },
        template: { metadata: { labels }, spec: { containers: [{ name: 'web', image }] } },
      },
    })),
    object('service', `${CORE}/{namespace}/services`, 'spec.ports.0.port', [80, 81], (port) => (
      { spec: { selector: labels, ports: [{ port }] } }
    )),
    object('role', `${RBAC}/{namespace}/roles`, 'rules.0.verbs', [['get'], ['get', 'list']], (verbs) => (
      { rules: [{ api_groups: [''], resources: ['pods'], verbs }] }
    )),
    object('role-binding', `${RBAC}/{namespace}/rolebindings`, 'subjects.0.name', ['one', 'two'], (name) => (
      { role_ref: { api_group: RBAC_GROUP, kind: 'Role', name: 'reader' }, subjects: [{ kind: 'User', name }] }
    )),
  ],
};
