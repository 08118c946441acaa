import { READ_AFTER_CREATE_SECONDS } from '../core/limits';
import { HandlerFacts } from '../handlers/facts';
import { HTTP_EVENTS, HttpSpec, parametersIn } from '../settings/rest/spec';

export function restFacts(spec: HttpSpec): HandlerFacts {
  const { read, update, list, headers = {}, query, parents = [] } = spec;
  const parameters = [read, list].flatMap((operation) => operation?.parameters ?? []).flatMap(({ property }) => property ?? []);
  return {
    isFromSpec: true,
    events: HTTP_EVENTS.filter((event) => spec[event]),
    updatable: update?.fields && [...update.fields, ...parametersIn(update.path)],
    updateReplaces: update?.method === 'PUT' ? 'object' : 'lists',
    confirmsNewId: true,
    lagSeconds: spec.read_after_create_seconds ?? READ_AFTER_CREATE_SECONDS,
    idProperty: spec.id_property ?? 'id',
    readsBy: read ? [spec.id_property ?? [], spec.id_alias ?? []].flat() : [],
    scope: [...parents, ...parametersIn(list?.path ?? ''), ...parameters],
    url: spec.base_url,
    sentAlways: query ? [headers, query] : headers,
    routes: [asStored(read?.path, spec), asStored(spec.delete?.path, spec)],
  };
}

/** A path as the digests in state spell it. */
function asStored(path: string | undefined, { parent_defaults: renamed = {} }: HttpSpec): string | null {
  return Object.entries(renamed).reduce((text, [former, name]) => text?.replace(`{${name}}`, `{${former}}`), path) ?? null;
}
