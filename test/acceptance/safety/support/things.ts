import { list, object, text } from '../../../support/schemas';

/* The schema and the methods of a thing, for a module and for a built provider. The methods use the REST API at `$THINGS_URL`. */

const number = { type: 'number' };

export const PROPERTIES = {
  key: text,
  name: text,
  owner: text,
  pin: text,
  price: text,
  replicas: number,
  ratio: number,
  enabled: { type: 'boolean' },
  rules: list(text),
  zones: list(text, { 'x-replace': true }),
  tags: { type: 'object', additionalProperties: text },
};

export const SCHEMA = object(PROPERTIES);

/** It uses nothing from outside, so that its text can be the module. */
export function methods() {
  const send = (method: string, path: string, body?: unknown) => fetch(`${process.env.THINGS_URL}/things${path}`, {
    method, body: JSON.stringify(body),
  }).then((response) => (response.status === 200 ? response.json() : null));
  return {
    create: ({ desired }) => send('POST', '', desired).then(({ id }) => ({ id })),
    read: ({ id }) => send('GET', `/${id}`),
    update: ({ id, desired }) => send('PUT', `/${id}`, desired).then(() => undefined),
    delete: ({ id }) => send('DELETE', `/${id}`).then(() => undefined),
  };
}
