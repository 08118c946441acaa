import { Addresses } from '../addresses';
import { layersOf, OPERATION_NAME, valueNamed } from './status';
import { headerUrl } from '../client/responses';
import { Incoming } from '../client/messages';
import { bareName } from '../../settings/rest/lists';
import { HttpSpec, parametersIn } from '../../settings/rest/spec';
import { idText, isJsonObject, Json, JsonObject } from '../../core/json';

/** A job is work that the server continues after it has responded. */
export interface Job {
  readonly url: URL;
  /** What named it: `Location`, another header, a link beside the object, or a body that is itself the job. */
  readonly source: 'location' | 'header' | 'link' | 'body';
}

const HEADERS = ['operation-location', 'azure-asyncoperation'];
const LINK_KEY = /^(status|job|task|operation|monitor|poll|polling)(url|uri|link|href|location)$/;
const RELATION = /^(status|monitor|(job|task|operation|action)s?)$/;
const SELF_KEY = /^(self|selflink|href|url)$/;

/** The job that a successful response names, if any. */
export function jobIn(response: Incoming, body: JsonObject, spec: HttpSpec, addresses: Addresses): Job | undefined {
  const given = givenJob(response, body, spec, addresses);
  if (given) return given;
  const isAccepted = response.status === 202;
  const from = (source: Job['source'], urls: (URL | undefined)[]): Job[] => urls.flatMap((url) => (url ? [{ url, source }] : []));
  // A body may repeat a URL that the user has set, so one that leads away from the API is not taken for a job.
  const local = (links: Json[]): (URL | undefined)[] =>
    links.map((link) => urlOf(link, response.url)).filter((url) => url?.origin === response.url.origin);
  const layers = layersOf(body);
  const relations = layers.flatMap((layer) => [layer.links, layer._links]).filter(isJsonObject);
  const jobPath = isAccepted ? /\/(operations|jobs|tasks|actions)\/[^/]/ : /\/operations\/[^/]+$/;
  const selves = local(valuesUnder(isAccepted ? [...layers, ...relations] : [body], SELF_KEY));
  return [
    ...from('header', HEADERS.map((header) => headerUrl(response, header))),
    ...from('location', isAccepted ? [headerUrl(response, 'location')] : []),
    ...from('body', [...selves.filter((url) => url && jobPath.test(url.pathname)), namedOperation(response, body, spec)]),
    ...from('link', isAccepted ? local([...valuesUnder(layers, LINK_KEY), ...valuesUnder(relations, RELATION)]) : []),
  ].find(({ url }) => addresses.idAt(url) === undefined);
}

/** Finds the job where the `job` option says it is. A response that lacks those values has started no job. */
function givenJob(response: Incoming, body: JsonObject, spec: HttpSpec, addresses: Addresses): Job | undefined {
  const { url: template, url_header: header } = spec.job ?? {};
  const inHeader = header === undefined ? undefined : headerUrl(response, header.toLowerCase());
  if (inHeader && addresses.idAt(inHeader) === undefined) return { url: inHeader, source: 'header' };
  if (template === undefined) return undefined;
  const paths = parametersIn(template);
  const values = paths.map((path) => idText(valueNamed(body, path)));
  // An answer that needs no job has an `id` too, which is the object's.
  const isAmbiguous = response.status !== 202 && paths.every((path) => path === (spec.id_property ?? 'id'));
  if (isAmbiguous || values.includes(undefined)) return undefined;
  if (template === `{${paths[0]}}`) {
    const url = urlOf(values[0] as string, response.url);
    return url && { url, source: 'link' };
  }
  const address = Object.fromEntries(paths.map((path, index) => [path, values[index] as string]));
  return { url: addresses.url({ method: 'GET', path: template }, address), source: 'link' };
}

/** An operation's name is its path below the API's version. */
function namedOperation({ url }: Incoming, { name, done, metadata }: JsonObject, spec: HttpSpec): URL | undefined {
  if (typeof name !== 'string' || !OPERATION_NAME.test(name) || (done ?? metadata) === undefined) return undefined;
  const found = new URL(spec.base_url);
  found.pathname = `${/^.*?\/v\d\w*(?=\/)/.exec(url.pathname)?.[0] ?? found.pathname.replace(/\/+$/, '')}/${name}`;
  return found;
}

function valuesUnder(objects: readonly JsonObject[], key: RegExp): Json[] {
  return objects.flatMap((object) => Object.entries(object)).filter(([name]) => key.test(bareName(name))).flatMap(([, value]) => value);
}

function urlOf(link: Json, base: URL): URL | undefined {
  const text = isJsonObject(link) ? link.href : link;
  const url = typeof text === 'string' && text.includes('/') && URL.canParse(text, base.href) ? new URL(text, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}
