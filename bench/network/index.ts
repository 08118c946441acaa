import * as assert from 'node:assert';
import * as path from 'node:path';
import { startCollection } from './collection';
import { floorOfLife } from './floor';
import { NEARBY, Network, startProxy } from './proxy';
import { Api, ENTRY, Kind, LABELS, Measured, PEER_TEAMS, PEER_VARIABLES, Site, TEAMS, VARIABLES } from './site';
import { startGitea } from '../../test/acceptance/support/gitea';
import { WorkspaceOptions } from '../../testing';
import { buildEntry } from '../builds';
import { ratio } from '../report';

/* A provider built from Gitea's spec against go-gitea's own, on a real Gitea that seems far away. */

export const NETWORK_ROWS = ['life', 'https', 'teams', 'plan', 'limited', 'large', 'labels', 'few'] as const;
type Rows = string[][];

const FAR: Network = { delayMilliseconds: 100 };
const LIMITED: Network = { ...FAR, requestsPerSecond: 10 };
/** The benchmark is bundled, so `__dirname` is that of its main file. */
const TOOLS = path.join(__dirname, '../.tools');

/** Gives rows of: what, the result, the target. Without the peer, they have only our figures. */
export async function network(chosen: readonly string[], hasPeer: boolean, home: string, options: WorkspaceOptions): Promise<Rows> {
  const unknown = chosen.filter((name) => !NETWORK_ROWS.some((row) => row === name));
  assert.ok(unknown.length === 0, `--network has no row ${unknown.join(', ')}. Choose from ${NETWORK_ROWS.join(', ')}.`);
  const gitea = await startGitea(path.join(TOOLS, 'gitea/bin/gitea'));
  const cleanups: (() => unknown)[] = [gitea.stop];
  let organizations = 0;

  const behindProxy = async (directUrl: string, isSecure = false): Promise<Api> => {
    const proxy = await startProxy(directUrl, isSecure);
    cleanups.push(proxy.stop);
    return { proxy, directUrl, token: gitea.token };
  };
  const api = await behindProxy(gitea.baseUrl);
  const siteIn = (org: string, kind: Kind, size: number, server = api): Site => {
    const site = new Site(server, kind, org, size, options);
    cleanups.push(() => site.workspace.dispose());
    return site;
  };
  const newSite = async (kind: Kind, size: number, server = api): Promise<Site> => {
    const username = `org${++organizations}`;
    assert.strictEqual((await gitea.request('POST', '/orgs', { username })).status, 201);
    return siteIn(username, kind, size, server);
  };

  /** Both providers plan the same variables, which are created once for each size. */
  const applied = new Map<number, Site>();
  const plans = async (size: number, conditions: Network): Promise<string> => {
    const ours = applied.get(size) ?? await newSite(VARIABLES, size);
    if (!applied.has(size)) await ours.run('apply', NEARBY);
    applied.set(size, ours);
    const measured = await ours.run('plan', conditions);
    if (!hasPeer) return compare(measured);
    const peer = siteIn(ours.org, PEER_VARIABLES, size);
    peer.writePeerState();
    // The peer does not retry after a 429. In a queue it takes the least time that the limit allows.
    return compare(measured, await peer.run('plan', { ...conditions, queues: true }));
  };
  const life = async (kind: Kind, server: Api): Promise<Measured[]> => {
    const site = await newSite(kind, 300, server);
    const runs = [await site.run('apply', FAR), await site.run('plan', FAR), await site.run('destroy', FAR)];
    return [...runs, total(runs)];
  };
  const lives = async (server: Api, ours = VARIABLES, peers = PEER_VARIABLES): Promise<Measured[][]> =>
    [await life(ours, server), hasPeer ? await life(peers, server) : []];

  const measures: Record<typeof NETWORK_ROWS[number], () => Promise<Rows>> = {
    async life() {
      const [ours, peer] = await lives(api);
      const rows = rowsOfLives('300 variables', [ours, peer], ['', '0.5, 30 requests', '', '0.7']);
      const [{ stateBytes }] = ours;
      const floor = async (bytes?: number): Promise<string> => timeOf(await floorOfLife(300, FAR, options, bytes), peer.at(-1));
      return [
        ...rows,
        ['The same with a provider in Go that only waits', await floor(), ''],
        [`The same with ${stateBytes} bytes of state for each object, like ours`, await floor(stateBytes), ''],
      ];
    },
    https: async () => rowsOfLives('300 variables, HTTPS', await lives(await behindProxy(gitea.baseUrl, true))),
    teams: async () => rowsOfLives('300 teams', await lives(api, TEAMS, PEER_TEAMS)),
    plan: async () => [['Plan, 300 variables', await plans(300, FAR), '0.5, 30 requests']],
    limited: async () => [['Plan, 300 variables, 10 requests a second', await plans(300, LIMITED), '0.1, none refused']],
    large: async () => [['Plan, 1,000 variables', await plans(1000, FAR), '0.33']],
    labels: async () => [['Apply, 300 labels', compare(await (await newSite(LABELS, 300)).run('apply', FAR)), '330 requests']],
    async few() {
      const collection = await startCollection(20_000 - 3);
      cleanups.push(collection.stop);
      const site = siteIn('huge', VARIABLES, 3, await behindProxy(`${collection.url}/api/v1`));
      await site.run('apply', NEARBY);
      return [['Plan, 3 variables among 20,000', compare(await site.run('plan', FAR)), '5 requests']];
    },
  };

  try {
    buildEntry(home, ENTRY, undefined, { 'spec.json': gitea.spec });
    const rows: Rows = [];
    for (const name of chosen) rows.push(...await measures[name as keyof typeof measures]());
    return rows;
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

function total(runs: readonly Measured[]): Measured {
  const sum = (measure: 'seconds' | 'refused'): number => runs.reduce((before, run) => before + run[measure], 0);
  const connections = new Set(runs.flatMap((run) => [...run.connections]));
  return { seconds: sum('seconds'), refused: sum('refused'), requests: runs.flatMap(({ requests }) => requests), connections };
}

function rowsOfLives(what: string, [ours, peer]: readonly Measured[][], targets: readonly string[] = []): Rows {
  return ['Apply', 'Plan', 'Destroy', 'Apply, plan and destroy']
    .map((phase, index) => [`${phase}, ${what}`, compare(ours[index], peer[index]), targets[index] ?? '']);
}

function timeOf(seconds: number, peer?: Measured): string {
  return peer ? ratio(seconds, peer.seconds, 's') : `${seconds.toFixed(1)} s`;
}

function compare(ours: Measured, peer?: Measured): string {
  const counted = (count: (run: Measured) => number): string => `${count(ours)}${peer ? ` against ${count(peer)}` : ''}`;
  const [requests, connections] = [counted((run) => run.requests.length), counted((run) => run.connections.size)];
  return `${timeOf(ours.seconds, peer)}, ${requests} requests, ${connections} connections, ${ours.refused} refused`;
}
