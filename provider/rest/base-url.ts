import { shown } from './client/messages';
import { HttpOperation, HttpSpec } from '../settings/rest/spec';
import { fix } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/** The URL that an operation's path is appended to. It always has the origin of `base_url`, the only one that the user has chosen. */
export function baseUrlFor({ base_url: given }: HttpSpec, { method, path, server }: HttpOperation): URL {
  const url = new URL(given);
  if (!server) return url;
  const base = url.pathname.replace(/\/+$/, '');
  const { from = base, to, not_at: mains } = server;
  const refusal = (advice: string): HandlerError =>
    new HandlerError(`The spec serves ${method} ${path} at ${server.url}, but baseUrl (base_url) is ${shown(url)}`, {
      fix: [advice, fix('definition', 'If the spec is wrong, remove those servers with overlayFile (overlay_file).')],
      final: true,
    });
  if (mains?.includes(url.origin)) {
    throw refusal('Credentials go to no other host unless you choose it. To do so, set this type\'s own baseUrl to that server.');
  }
  const isMain = base.endsWith(from);
  const isOwn = base.endsWith(to) && (!isMain || to.length > from.length || (server.from === undefined && to !== ''));
  if (isOwn) return url;
  if (isMain) url.pathname = base.slice(0, base.length - from.length) + to;
  else if (base === '') url.pathname = new URL(server.url, url).pathname;
  else if (!mains) throw refusal(`It must end with ${from} or ${to}, which shows where the rest of the path goes.`);
  return url;
}
