import * as assert from 'node:assert';
import { Network, Proxy, Traffic } from './proxy';
import { Workspace, WorkspaceOptions } from '../../testing';
import { measureRun } from '../usage';

/** How one provider writes one kind of Gitea's objects. */
export interface Kind {
  readonly source: string;
  /** What the provider needs after the server's origin in `base_url`. */
  readonly basePath: string;
  readonly type: string;
  /** The path of the list, below the organization. */
  readonly list: string;
  /** The property of a listed object that must have `valueOf` its name. */
  readonly shownAs: string;
  attributes(name: string, org: string): object;
}

export interface Measured extends Traffic {
  readonly seconds: number;
  /** For each object, after the run. */
  readonly stateBytes?: number;
}

export interface Api {
  readonly proxy: Proxy;
  readonly token: string;
  /** Reaches the same server, past the proxy. */
  readonly directUrl: string;
}

const valueOf = (name: string): string => `The value of ${name}`;

export const ENTRY = `
import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
const variable = '/orgs/{org}/actions/variables/{variablename}';
const types = {
  org_actions_variable: {
    path: '/orgs/{org}/actions/variables',
    createOperation: 'POST ' + variable,
    readOperation: 'GET ' + variable,
    updateOperation: 'PUT ' + variable,
    deleteOperation: 'DELETE ' + variable,
    listOperation: 'GET /orgs/{org}/actions/variables',
    overrides: { value: { readAs: 'data' } },
  },
  org_label: { path: '/orgs/{org}/labels' },
  team: { path: '/orgs/{org}/teams' },
};
const resources = openApiResources({ specFile: 'spec.json', types });
export default defineProvider({ source: 'example.com/bench/gitea', version: '1.0.0', resources });`;

export const VARIABLES: Kind = {
  source: 'example.com/bench/gitea',
  basePath: '/api/v1',
  type: 'gitea_org_actions_variable',
  list: 'actions/variables',
  shownAs: 'data',
  attributes: (name, org) => ({ org, variablename: name, value: valueOf(name) }),
};

export const PEER_VARIABLES: Kind = {
  ...VARIABLES,
  source: 'terraform.local/bench/gitea',
  basePath: '',
  attributes: (name, org) => ({ org, variable_name: name, value: valueOf(name) }),
};

export const LABELS: Kind = {
  ...VARIABLES,
  type: 'gitea_org_label',
  list: 'labels',
  shownAs: 'description',
  attributes: (name, org) => ({ org, name, color: 'ee0701', description: valueOf(name) }),
};

/** Gitea gives the whole organization with each team. */
export const TEAMS: Kind = {
  ...LABELS,
  type: 'gitea_team',
  list: 'teams',
  attributes: (name, org) => ({ org, name, description: valueOf(name), units_map: { 'repo.code': 'read' } }),
};

export const PEER_TEAMS: Kind = {
  ...TEAMS,
  source: PEER_VARIABLES.source,
  basePath: PEER_VARIABLES.basePath,
  attributes: (name, organisation) => ({
    organisation,
    name,
    description: valueOf(name),
    permission: 'read',
    units: '[repo.code]',
    // Gitea reads it as `none`.
    lifecycle: { ignore_changes: ['permission'] },
  }),
};

export const COMMANDS = { apply: ['apply', '-auto-approve'], plan: ['plan', '-detailed-exitcode'], destroy: ['destroy', '-auto-approve'] };
export type Phase = keyof typeof COMMANDS;

/** A configuration with `size` objects of one kind in one organization. */
export class Site {
  public readonly workspace: Workspace;
  private readonly names: string[];

  public constructor(
    private readonly api: Api,
    private readonly kind: Kind,
    public readonly org: string,
    size: number,
    options: WorkspaceOptions,
  ) {
    this.names = Array.from({ length: size }, (_, index) => `V${index}`);
    this.workspace = new Workspace(options);
    if (api.proxy.certificate) {
      this.workspace.write('ca.pem', api.proxy.certificate);
      this.workspace.env.SSL_CERT_FILE = this.workspace.path('ca.pem');
    }
    const resources = Object.fromEntries(this.names.map((name) => [name, kind.attributes(name, org)]));
    this.workspace.write('objects.tf.json', JSON.stringify({ resource: { [kind.type]: resources } }));
    this.workspace.hcl(`
      terraform {
        required_providers {
          gitea = { source = "${kind.source}" }
        }
      }
      provider "gitea" {
        base_url = "${api.proxy.url}${kind.basePath}"
        token    = "${api.token}"
      }`);
  }

  /** Writes the state that go-gitea's provider has after an apply, so that it can plan variables that another site created. */
  public writePeerState(): void {
    const { org, kind: { source, type, attributes } } = this;
    const resources = this.names.map((name) => ({
      mode: 'managed',
      type,
      name,
      provider: `provider["${source}"]`,
      instances: [{ schema_version: 0, attributes: { id: `${org}:${name}`, description: '', ...attributes(name, org) } }],
    }));
    this.workspace.write('terraform.tfstate', JSON.stringify({ version: 4, serial: 1, lineage: org, outputs: {}, resources }));
  }

  /** Times one run of Terraform, and checks what it leaves in state and on the server. `init` is not timed. */
  public async run(phase: Phase, network: Network): Promise<Measured> {
    await this.workspace.run(['version']);
    const traffic = this.api.proxy.use(network);
    const { seconds } = await measureRun(this.workspace, COMMANDS[phase]);
    console.error(`${this.kind.source}, ${this.names.length} ${this.kind.list}, ${phase}: ${seconds.toFixed(1)} s, ${summary(traffic)}`);

    const expected = phase === 'destroy' ? [] : this.names;
    assert.deepStrictEqual(this.workspace.state().resources.map(({ name }) => name).sort(), [...expected].sort());
    assert.deepStrictEqual(await this.onServer(), new Map(expected.map((name) => [name, valueOf(name)])));
    return { seconds, stateBytes: Math.round(this.workspace.read('terraform.tfstate').length / this.names.length), ...traffic };
  }

  /** The values of the objects that are named like ours. */
  private async onServer(): Promise<Map<string, string>> {
    const { api: { directUrl, token }, kind: { list, shownAs }, org } = this;
    const headers = { authorization: `Bearer ${token}` };
    const found = new Map<string, string>();
    for (let page = 1; ; page++) {
      const response = await fetch(`${directUrl}/orgs/${org}/${list}?limit=50&page=${page}`, { headers });
      assert.strictEqual(response.status, 200);
      const objects = await response.json() as Record<string, string>[];
      if (objects.length === 0) return found;
      objects.filter(({ name }) => /^V\d+$/.test(name)).forEach((object) => found.set(object.name, object[shownAs]));
    }
  }
}

/** Counts the requests that differ only in their numbers. */
function summary({ requests, refused }: Traffic): string {
  const counts = new Map<string, number>();
  for (const shape of requests.map((request) => request.replace(/\/api\/v1(\/orgs\/\w+)?/, '').replace(/\d+/g, 'N'))) {
    counts.set(shape, (counts.get(shape) ?? 0) + 1);
  }
  return [...[...counts].map(([shape, count]) => `${count} ${shape}`), `${refused} refused`].join(', ');
}
