import { posix } from 'node:path';
import { Command, defineProvider, defineResource, Execution, exitFailure, Incoming, Outcome, Outgoing } from './internals';
import { PLACE_OF_PORT } from './machine';
import { Api, Setup, Values } from './setup';
import { Answer, Event, Request, World } from './world';

/* The user's commands, a REST API and a built provider's methods. Each works out where it has been sent, and calls the world. */

export function placeOf(stage: string, region?: string): string {
  return region ? `${stage}-${region}` : stage;
}

function inherited(): string {
  return PLACE_OF_PORT[process.env.PGPORT ?? ''] ?? 'staging';
}

/** The text of a command or script is `WORD VERSION [STAGE]`. Like `${STAGE:-staging}`, it falls back on staging. */
export async function runCommand(world: World, setup: Setup, command: Command, execution: Execution): Promise<Outcome> {
  if (setup.kind === 'file') return runFileCommand(world, command, execution);
  const { program, environment, ssh } = command;
  const text = program.kind === 'script' ? program.content.toString() : program.kind === 'shell' ? program.text : '';
  const [, version, named] = text.split(' ');
  if (version === world.brokenVersion) return outcomeOf({ status: 'failed' });
  const stage = named ?? ssh?.host ?? environment.STAGE ?? inherited();
  const { event, id, desired, previous } = JSON.parse(execution.files?.STATEFUL_CONTEXT ?? '');
  const place = placeOf(stage, environment.REGION);
  const answer = await world.call({ event, place, id: id ?? undefined, desired: desired ?? {}, previous: previous ?? undefined });
  return outcomeOf(answer, answer.values && { ...answer.values, id: answer.id });
}

/** A file's path is `/STAGE/ZONE/NAME`, and its digest is its size. */
async function runFileCommand(world: World, { program, environment, ssh }: Command, execution: Execution): Promise<Outcome> {
  const { FILE_PATH: path, FILE_MODE: mode } = environment;
  const text = program.kind === 'shell' ? program.text : '';
  // The provider has two commands of its own for a file: one resolves its directory, and one lists what is at its path.
  if (text.includes('pwd -P')) return { ...outcomeOf({ status: 'done' }), stdout: Buffer.from(posix.dirname(path)) };
  const [, top, zone, name] = path.split('/');
  if (text.includes('printf other')) {
    const exists = world.objects.has(`${ssh?.host ?? top}/${zone}/${name}`);
    return { ...outcomeOf({ status: exists ? 'done' : 'gone' }), stdout: Buffer.from(exists ? 'other' : '') };
  }
  const { event, desired } = JSON.parse(execution.files?.STATEFUL_CONTEXT ?? '');
  const answer = await world.call({ event, place: ssh?.host ?? top, desired: { zone, name, size: desired.sha256 } });
  const id = answer.status === 'done' && execution.outputFile ? `${ssh?.host}:${path}` : undefined;
  return outcomeOf({ ...answer, id }, answer.values && { sha256: answer.values.size, mode });
}

function outcomeOf({ status, id }: Answer, printed?: object): Outcome {
  return {
    failure: exitFailure({ code: { done: 0, gone: 44, taken: 1, failed: 1 }[status], signal: null }),
    stdout: Buffer.from(printed ? JSON.stringify(printed) : ''),
    output: Buffer.from(id === undefined || printed ? '' : JSON.stringify({ id })),
  };
}

const EVENT_OF_METHOD: Record<string, Event> = { POST: 'create', GET: 'read', PUT: 'update', DELETE: 'delete' };

/** The requests of a REST type. */
export function restOperations(world: World, api: Api): object {
  const path = world.hasZones ? '/zones/{zone}/things' : '/things';
  const fields = world.hasZones ? ['name', 'size'] : ['name', 'zone', 'size'];
  return {
    create: { method: 'POST', path, fields },
    read: { method: 'GET', path: `${path}/{id}` },
    ...api.lacks !== 'update' && { update: { method: 'PUT', path: `${path}/{id}`, fields } },
    delete: { method: 'DELETE', path: `${path}/{id}` },
    ...world.hasZones && { parents: ['zone'] },
    ...api.id === 'name' && { id_property: 'name' },
  };
}

/** Answers in the place of the network. A host's name starts with its stage. */
export async function serveRest(world: World, { method, url, body }: Outgoing): Promise<Incoming> {
  const [, zone, id] = /^(?:\/zones\/(\w+))?\/things(?:\/(.+))?$/.exec(url.pathname) as RegExpExecArray;
  const desired = { ...JSON.parse(body ?? '{}'), ...zone && { zone } };
  const answer = await world.call({ event: EVENT_OF_METHOD[method], place: url.hostname.split('.')[0], id, desired });
  const status = { done: 200, gone: 404, taken: 409, failed: 500 }[answer.status];
  // A create that answers with the whole object, as the others have truthfully done, is believed. So one that is ignored gives only an ID.
  const echo = method === 'POST' && answer.isIgnored ? {} : desired;
  const content = status === 200 ? { ...echo, ...answer.values, id: answer.id } : { error: answer.status };
  return { status, url, headers: { 'content-type': 'application/json' }, body: Buffer.from(JSON.stringify(content)) };
}

export function builtProvider(world: World, api: Api, schema: object): ReturnType<typeof defineProvider> {
  interface Context extends Omit<Request, 'event' | 'place'> {
    readonly client: { stage?: string; region?: string };
  }
  const method = (event: Event) => async ({ id, desired, previous, client }: Context): Promise<Partial<Values> | null> => {
    const place = placeOf(client.stage ?? inherited(), client.region);
    const answer = await world.call({ event: event === 'update' && id === undefined ? 'create' : event, place, id, desired, previous });
    const outputs = answer.id === undefined ? {} : { id: answer.id };
    if (answer.status === 'done') return { ...answer.values, ...outputs };
    if (answer.status === 'gone' && event !== 'update') return null;
    throw Object.assign(new Error(answer.status), { outputs });
  };
  const events = (['create', 'read', 'update', 'delete'] as const).filter((event) => event !== api.lacks);
  const thing = { schema, adoptExisting: api.adopts, ...Object.fromEntries(events.map((event) => [event, method(event)])) };
  return defineProvider({
    source: 'example.com/acme/built',
    version: '1.0.0',
    config: { type: 'object', properties: { stage: { type: 'string' }, region: { type: 'string' } } },
    resources: { thing: defineResource(thing as never) },
  });
}
