import { json } from 'node:stream/consumers';
import { listen, Server } from '../server';

const [DEFAULT_PAGE, LARGEST_PAGE] = [30, 50];

/** Stands in for a Gitea organization that has `size` variables already, as filling a real one takes minutes. New ones come last. */
export function startCollection(size: number): Promise<Server> {
  const variable = (name: string, data: string): [string, object] => [name, { owner_id: 1, repo_id: 0, name, data, description: '' }];
  const variables = new Map(Array.from({ length: size }, (_, index) => variable(`OTHER${index}`, 'other')));
  return listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://127.0.0.1');
    const name = /\/variables\/(\w+)$/.exec(pathname)?.[1];
    response.setHeader('content-type', 'application/json');
    if (name === undefined) {
      const limit = Math.min(Number(searchParams.get('limit') ?? DEFAULT_PAGE), LARGEST_PAGE);
      const start = (Number(searchParams.get('page') ?? 1) - 1) * limit;
      response.writeHead(200, { 'x-total-count': variables.size }).end(JSON.stringify([...variables.values()].slice(start, start + limit)));
    } else if (request.method === 'POST') {
      variables.set(...variable(name, (await json(request) as { value: string }).value));
      response.writeHead(201).end();
    } else {
      response.writeHead(variables.has(name) ? 200 : 404).end(JSON.stringify(variables.get(name) ?? { message: 'variable not found' }));
    }
  });
}
