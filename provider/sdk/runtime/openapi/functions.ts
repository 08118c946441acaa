/* The handlers of types that have an author's functions, or that need the author's `login`. */
import { authorsFault, Fields } from './request';
import { runFunction, Surroundings } from './run';
import { SharedSession } from './login';
import { Ids } from '../ids';
import { dict, idText, isJsonObject, Json, JsonObject } from '../../../core/json';
import { fromPlain, toPlain } from '../../../core/json-plain';
import { Attempt, GONE, Handler, HandlerError, idOf, Reply, Request, withDetails } from '../../../handlers/handler';
import { retriesFor } from '../../../process/retry';
import { Addresses } from '../../../rest/addresses';
import { HttpHandler } from '../../../rest/handler';
import { Parameters } from '../../../rest/parameters';
import { HTTP_EVENTS, HttpOperations, HttpSpec, parametersIn } from '../../../settings/rest/spec';
import { Event } from '../../../settings/settings';

export type Functions = Readonly<Partial<Record<string, (context: Fields) => unknown>>>;

/** The same surroundings, whose requests have the headers of the author's `login`. */
export function withSession(surroundings: Surroundings, session: SharedSession | undefined): Surroundings {
  if (!session) return surroundings;
  return { ...surroundings, api: { ...surroundings.api, login: (attempt, other) => session.loginFor(surroundings, attempt, other) } };
}

/** The engine learns from a type's operations what it can do, so each function that has none in the spec gets one. It is never sent. */
export function standInOperations(http: Partial<HttpOperations>, functions: Functions): Partial<HttpOperations> {
  const parents = (http.parents ?? []).map((name) => `/{${name}}`).join('');
  const path = `${parents}/{id}`;
  const all = { read: { method: 'GET', path }, update: { method: 'PUT', path }, delete: { method: 'DELETE', path } };
  return Object.fromEntries(Object.entries({ ...all, list: { method: 'GET', path: parents || '/' } })
    .filter(([event]) => functions[event] && !(event in http && http[event as keyof typeof all])));
}

/** A type that has only functions. `ids` says which properties its ID is made of, if any. */
export function ownHandler(surroundings: Surroundings, functions: Functions, ids?: Ids): Handler {
  const handler: Handler = {
    can: (event) => functions[event] !== undefined,
    retries: (event) => retriesFor(event, surroundings.api.settings.retries),
    async call(event, given, attempt): Promise<Reply> {
      // An import has only the ID.
      const named = ids && event === 'read' && given.id !== undefined ? Object.entries(ids.valuesIn(given.id)) : [];
      const desired = isJsonObject(given.desired) ? Object.entries(given.desired).filter(([, value]) => value !== null) : [];
      const request = named.length > 0 ? { ...given, desired: dict([...desired, ...named]) } : given;
      const values = valuesIn(request);
      const id = request.id ?? (ids?.parts?.every(({ name }) => name in values) ? ids.of(values) : undefined);
      if (event === 'create') await expectAbsent(handler, id, request, attempt);
      const known = { id, ...values };
      const reply = await runFunction(surroundings, functions[event]!, event, request, attempt, known).catch((error: unknown) => {
        throw event === 'create' ? afterFailedCreate(error) : error;
      });
      const isNamed = event === 'read' && ids?.parts && id !== undefined && reply !== GONE && isJsonObject(reply);
      return isNamed ? dict([...named, ...Object.entries(reply), ['id', id]]) : reply;
    },
  };
  return handler;
}

/** A type from the spec, with functions in place of some of its operations. */
export class MixedHandler implements Handler {
  private readonly generated: HttpHandler;
  private readonly addresses: Addresses;
  private readonly spec: HttpSpec;

  public constructor(private readonly surroundings: Surroundings, private readonly functions: Functions, limit: number) {
    const { spec, settings, resolver, login } = surroundings.api;
    this.spec = spec;
    this.generated = new HttpHandler(spec, settings, resolver, limit, login);
    this.addresses = new Addresses(spec);
  }

  public can(event: Event): boolean {
    return this.functionFor(event) !== undefined || this.generated.can(event);
  }

  public retries(event: Event): number {
    return this.generated.retries(event);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    const { spec, functions } = this;
    const code = this.functionFor(event);
    const values = valuesIn(request);
    const address = this.addresses.of(new Parameters(spec, request).id, fromPlain(values) as JsonObject);
    if (event === 'create' && (code ?? functions.read) && !spec.singleton && parametersIn(spec.create.path).includes('id')) {
      await expectAbsent(this, this.idFrom(values), request, attempt);
    }
    if (!code) return this.generated.call(event, request, attempt);

    // The IDs that the generated operation has given. They are Terraform's already, and have the parents in them.
    const ids: string[] = [];
    let hasStarted = false;
    const next = async (given?: Fields): Promise<unknown> => {
      if (!this.generated.can(event)) throw authorsFault(`The spec has no ${event} for next() to run`, 'Use api.request.');
      const desired = given ? fromPlain(given) : request.desired;
      try {
        // The function may go on to change the object, so no response stands for a read.
        const reply = await this.generated.call(event, { ...request, desired, findings: undefined }, attempt);
        hasStarted = true;
        if (reply === GONE || reply === undefined) return null;
        ids.push(...[reply].flat().flatMap((each) => idText(idOf(each)) ?? []));
        return toPlain(reply);
      } catch (error) {
        hasStarted ||= !(error instanceof HandlerError && error.details.notStarted);
        if (error instanceof HandlerError) ids.push(...[idText(idOf(error.details.outputs)) ?? []].flat());
        throw error;
      }
    };
    const parents = Object.fromEntries(Object.entries(address).filter(([name]) => name !== 'id'));
    const identified = (result: Json | undefined): JsonObject => {
      const own = isJsonObject(result) ? result : dict<Json>();
      const { id_alias: alias } = spec;
      const isNext = ids.includes(idText(own.id) ?? '');
      const fixed = event === 'list' ? undefined : ids.at(-1) ?? request.id;
      const id = isNext ? own.id : fixed ?? this.idFrom({ ...values, ...toPlain(own) as Fields });
      const rest = Object.entries(own).flatMap(([name, value]): [string, Json][] =>
        (name !== 'id' ? [[name, value]] : alias === undefined || isNext ? [] : [[alias, value]]));
      const place = event === 'update' ? [] : Object.entries(parents);
      return dict([...place, ...rest, ...id === undefined ? [] : [['id', id] as const]]);
    };
    const known = { ...values, ...address, ...address.id !== undefined && { [spec.id_property ?? 'id']: address.id } };
    let reply: Reply;
    try {
      const run = (context: Fields): unknown => code({ ...context, params: address, next });
      reply = await runFunction(this.surroundings, run, event, request, attempt, known);
    } catch (error) {
      const failure = withDetails(error, hasStarted ? { notStarted: false } : {});
      if (event !== 'create' || !(failure instanceof HandlerError)) throw failure;
      const { outputs } = failure.details;
      throw afterFailedCreate(withDetails(failure, ids.length > 0 || outputs !== undefined ? { outputs: identified(outputs) } : {}));
    }
    if (event === 'delete' || reply === GONE) return reply;
    if (event === 'list') return Array.isArray(reply) ? reply.map(identified) : reply;
    if (event === 'read' && !isJsonObject(reply)) throw authorsFault('read gave no object', 'Return the object, or null if it is gone.');
    const result = identified(reply);
    if (event !== 'create' || result.id !== undefined) return result;
    throw withDetails(authorsFault('create gave no ID', `Return an object that has ${spec.id_property ?? 'id'}.`), { mayExist: true });
  }

  private functionFor(event: Event): Functions[string] {
    return HTTP_EVENTS.some((own) => own === event) ? this.functions[event] : undefined;
  }

  private idFrom(values: Fields): string | undefined {
    const address = this.addresses.of(undefined, fromPlain(values) as JsonObject);
    return [...this.spec.parents ?? [], 'id'].every((name) => name in address) ? this.addresses.id(address) : undefined;
  }
}

function valuesIn({ outputs, desired, fields }: Request): Fields {
  const entries = [outputs, fields?.filter, desired].flatMap((part) => (isJsonObject(part) ? Object.entries(part) : []));
  return toPlain(dict(entries.filter(([, value]) => value !== null))) as Fields;
}

/** A request that names its object often overwrites one that exists, which a destroy would then delete. */
async function expectAbsent(handler: Handler, id: string | undefined, { desired }: Request, attempt: Attempt): Promise<void> {
  if (id === undefined || !handler.can('read')) return;
  const found = await handler.call('read', { id, desired }, attempt).catch((error: unknown) => {
    throw withDetails(error, { notStarted: true, mayExist: false, outputs: undefined });
  });
  if (found !== GONE) throw new HandlerError(`"${id}" exists already`, { fix: 'Import it, or choose another name.', notStarted: true });
}

/** A create that has changed something, and has not said what, may have left an object. */
function afterFailedCreate(error: unknown): unknown {
  if (!(error instanceof HandlerError) || error.details.notStarted) return error;
  return withDetails(error, { final: true, mayExist: idOf(error.details.outputs) === undefined });
}
