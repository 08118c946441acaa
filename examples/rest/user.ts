import type { HandlerContext, HandlerModule } from 'cdktf-stateful/handler';

type User = { name: string; email: string };
type Saved = { id: number; profileUrl: string };

async function request(method: string, { id, desired, environment, secrets, signal }: HandlerContext<User, Saved>) {
  const response = await fetch(`${environment.API_URL}/users${id ? `/${encodeURIComponent(id)}` : ''}`, {
    method,
    headers: { 'authorization': `Bearer ${secrets.API_TOKEN}`, 'content-type': 'application/json' },
    body: method === 'POST' || method === 'PUT' ? JSON.stringify(desired) : undefined,
    signal,
  });
  if (response.status === 404 && method === 'GET') return null;
  if (!response.ok) throw new Error(`${method} answered ${response.status}: ${await response.text()}`);
  return response.status === 204 ? {} : await response.json() as Saved;
}

export default {
  create: (context) => request('POST', context),
  read: (context) => request('GET', context),
  update: (context) => request('PUT', context),
  delete: (context) => request('DELETE', context),
} satisfies HandlerModule<User, Saved>;
