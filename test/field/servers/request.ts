import { once } from 'node:events';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { Request } from './server';

/** Plain requests that share no code with the provider's client. */
export function requester(baseUrl: string, headers: Record<string, string>, caFile?: string): Request {
  return async (method, route, body) => {
    const payload = body === undefined ? '' : JSON.stringify(body);
    const length = Buffer.byteLength(payload);
    const sent = (caFile ? https : http).request(baseUrl + route, {
      method,
      headers: { ...headers, 'accept': 'application/json', 'content-type': 'application/json', 'content-length': length },
      ca: caFile && fs.readFileSync(caFile),
      agent: false,
    });
    const [response] = await once(sent.end(payload), 'response') as [http.IncomingMessage];
    return { status: response.statusCode!, text: await text(response) };
  };
}

/** Sends a request that must succeed, and gives the JSON of its answer. */
export async function json(request: Request, method: string, route: string, body?: unknown) {
  const answer = await request(method, route, body);
  if (answer.status >= 300) throw new Error(`${method} ${route} answered ${answer.status}: ${answer.text}`);
  return answer.text ? JSON.parse(answer.text) : undefined;
}
