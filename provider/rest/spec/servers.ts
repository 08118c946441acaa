import { Operation, Spec } from './spec';
import { OwnServer } from '../../settings/rest/server';
import { PATH_PARAMETER } from '../../settings/rest/spec';

interface Server {
  /** With the defaults of its variables. */
  readonly url: string;
  /** Undefined if the URL is relative. */
  readonly origin?: string;
  readonly segments: readonly string[];
}

/** How the server of an operation, or of its path, differs from the spec's main one. */
export function ownServerOf(spec: Spec, { definition }: Operation): OwnServer | undefined {
  const [owns, mains] = [definition.servers, spec.root.servers].map((servers) => serversIn(spec, servers));
  if (owns.length === 0 || owns.some(({ url }) => mains.some((main) => main.url === url))) return undefined;
  const mainFor = ({ origin }: Server): Server | undefined => mains.find((main) => !origin || !main.origin || main.origin === origin);
  const own = owns.find(mainFor) ?? owns[0];
  const main = mainFor(own) ?? mains.at(0);
  if (!main) return { url: own.url, to: pathOf(own.segments) };
  // What both paths start with may differ in base_url, as a tenant's name does.
  let shared = 0;
  while (shared < own.segments.length && own.segments[shared] === main.segments[shared]) shared++;
  return {
    url: own.url,
    from: pathOf(main.segments.slice(shared)),
    to: pathOf(own.segments.slice(shared)),
    ...!mainFor(own) && { not_at: mains.flatMap(({ origin }) => origin ?? []) },
  };
}

function serversIn(spec: Spec, servers: unknown): Server[] {
  return [servers].flat().map((server) => spec.resolve(server)).filter(({ url }) => typeof url === 'string').map((server) => {
    const defaultOf = (whole: string, name: string): string => String(spec.resolve(spec.resolve(server.variables)[name]).default ?? whole);
    const url = String(server.url).replace(PATH_PARAMETER, defaultOf).replace(/\/+$/, '') || '/';
    const [, host, path] = /^((?:[^/]*:)?\/\/[^/]*)?([^?#]*)/.exec(url) ?? [];
    const origin = host && URL.canParse(host) ? new URL(host).origin : host;
    return { url, origin, segments: path.split('/').filter((segment) => segment !== '' && segment !== '.') };
  });
}

function pathOf(segments: readonly string[]): string {
  return segments.map((segment) => `/${segment}`).join('');
}
