// A small server for the API in api.yaml. It keeps its projects and tasks in memory, and prints each request that changes them.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const { API_TOKEN, PORT = '8080' } = process.env;
if (!API_TOKEN) {
  console.error('Set API_TOKEN to the token that clients must send.');
  process.exit(1);
}

/** The projects and tasks, by their paths. */
const objects = new Map();
let lastId = 0;

function create(collection, fields) {
  const id = ++lastId;
  const path = `${collection}/${id}`;
  objects.set(path, { ...fields, id, ...collection === '/projects' && { webUrl: `${origin()}${path}` } });
  return objects.get(path);
}

/** Returns the status and the body of the response. */
function handle(method, path, fields) {
  const isCollection = path === '/projects' || (path.endsWith('/tasks') && objects.has(path.slice(0, -'/tasks'.length)));
  if (isCollection) return method === 'POST' ? [201, create(path, fields)] : [405];
  if (!objects.has(path)) return [404];
  switch (method) {
    case 'GET':
      return [200, objects.get(path)];
    case 'PATCH':
      return [200, Object.assign(objects.get(path), fields)];
    case 'DELETE':
      objects.delete(path);
      return [204];
    default:
      return [405];
  }
}

const server = createServer(async (request, response) => {
  const { method, url, headers } = request;
  if (headers.authorization !== `Bearer ${API_TOKEN}`) return response.writeHead(401).end();
  let fields;
  try {
    const body = await text(request);
    fields = body ? JSON.parse(body) : undefined;
  } catch {
    return response.writeHead(400).end();
  }
  if (method !== 'GET') console.log(`${method} ${url} ${JSON.stringify(fields) ?? ''}`.trim());
  const [status, result] = handle(method, url, fields);
  return response.writeHead(status, { 'content-type': 'application/json' }).end(result && `${JSON.stringify(result)}\n`);
});
const origin = () => `http://127.0.0.1:${server.address().port}`;
server.listen(Number(PORT), '127.0.0.1', () => console.log(`Listening on ${origin()}`));
