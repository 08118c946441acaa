import { Addresses } from './addresses';
import { withCleared } from './body';
import { canonical, hasSpellings, withOwnParentIds } from './canonical';
import { Collection } from './collection';
import { withoutKept } from './conditional';
import { Parameters } from './parameters';
import { Shortcuts } from './shortcuts';
import { Api, withClient } from './client/session';
import { HTTP_EVENTS, HttpOperation, HttpSpec } from '../settings/rest/spec';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { Event, Settings } from '../settings/settings';
import { CommandResolver } from '../handlers/command-resolver';
import { retriesFor } from '../process/retry';
import { Attempt, Handler, Reply, Request } from '../handlers/handler';
import { PRINT_ALLOWANCE } from '../handlers/printed';

/** A collection in a REST API. */
export class HttpHandler implements Handler {
  private readonly api: Api;
  /** Those of the last call, if that was a create. */
  private shortcuts?: Shortcuts;

  public constructor(spec: HttpSpec, settings: Settings, resolver: CommandResolver, limit: number, login?: Api['login']) {
    this.api = { spec: withApiNames(spec), settings, resolver, login, maxBytes: limit * PRINT_ALLOWANCE };
  }

  public can(event: Event): boolean {
    return event === 'normalize' ? hasSpellings(this.api.spec) : this.operationFor(event) !== undefined;
  }

  public retries(event: Event): number {
    return retriesFor(event, this.api.settings.retries);
  }

  public call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    const { spec } = this.api;
    if (event === 'normalize') return Promise.resolve(canonical(spec, request.desired));
    const operation = this.operationFor(event) as HttpOperation;
    const values = this.forApi(withCleared(operation, withoutKept(spec, request.desired, request.kept), request.cleared));
    const parameters = new Parameters(spec, request);
    const isTracked = (event === 'read' || event === 'delete') && request.id !== undefined && !request.isNew;
    const shortcuts = (event === 'read' && request.isNew && this.shortcuts) || new Shortcuts(spec, request.findings);
    this.shortcuts = event === 'create' ? shortcuts : undefined;
    return withClient({ ...this.api, isTracked }, attempt, async (client): Promise<Reply> => {
      const address = new Addresses(spec).of(parameters.id, values);
      const collection = new Collection(spec, client, attempt, parameters, shortcuts);
      if (event === 'create') return collection.create(values, request.idempotencyKey);
      if (event === 'list') return parameters.shownIn(await collection.list(values, request.page));
      if (event === 'read') return parameters.shownIn(await collection.read(operation, address, values, request.isNew));
      const previous = this.forApi(withoutKept(spec, request.previous, request.kept));
      if (event === 'update') return collection.update(operation, address, values, previous);
      return collection.delete(operation, address, values);
    });
  }

  private operationFor(event: Event): HttpOperation | undefined {
    return HTTP_EVENTS.filter((own) => own === event).map((own) => this.api.spec[own])[0];
  }

  private forApi(value: Json | undefined): JsonObject {
    const entries = Object.entries(isJsonObject(value) ? value : {});
    return withOwnParentIds(this.api.spec, dict(entries.map(([name, item]) => [name === this.api.spec.id_alias ? 'id' : name, item])));
  }
}

/** `fields` names properties as the type does, where the API's `id` has an alias. */
function withApiNames(spec: HttpSpec): HttpSpec {
  const renamed = (operation: HttpOperation): HttpOperation =>
    ({ ...operation, fields: operation.fields?.map((name) => (name === spec.id_alias ? 'id' : name)) });
  return { ...spec, create: renamed(spec.create), update: spec.update && renamed(spec.update) };
}
