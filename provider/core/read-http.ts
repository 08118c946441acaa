import { Fields, filledText, listOf, mapOf, objectOf, Reader, refuse, text } from './readers';
import { SecretSpec } from './command';
import { baseUrlFault, headerNameFault, HttpOperation, HttpSpec, OpenApiSelection } from './http';

function requiring<T>(object: Reader<T>, names: readonly (keyof T & string)[]): Reader<T> {
  return (value, path) => {
    const result = object(value, path);
    const missing = names.find((name) => result[name] === undefined);
    return missing ? refuse(path, `needs ${missing}`) : result;
  };
}

function headers<T>(item: Reader<T>): Reader<Record<string, T>> {
  return mapOf(item, (name, path) => {
    const fault = headerNameFault(name);
    if (fault) refuse(path, fault);
  });
}

const baseUrl: Reader<string> = (value, path) => {
  const fault = baseUrlFault(text(value, path));
  return fault ? refuse(path, fault) : text(value, path);
};

const operation = requiring(
  objectOf<HttpOperation>({ method: filledText, path: filledText, content_type: filledText, fields: listOf(text), request_key: text }),
  ['method', 'path'],
);

export function httpReader(secret: Reader<SecretSpec>): Reader<HttpSpec> {
  return requiring(objectOf<HttpSpec>({
    base_url: baseUrl,
    headers: headers(text),
    secret_headers: headers(secret),
    bearer_token: secret,
    ca_file: filledText,
    create: operation,
    read: operation,
    update: operation,
    delete: operation,
    parents: listOf(text),
    id_property: filledText,
    id_alias: filledText,
    response_key: filledText,
    accept: filledText,
  }), ['base_url', 'create']);
}

export const SELECTION: Fields<OpenApiSelection & { readonly spec_file: string }> = {
  spec_file: filledText,
  path: filledText,
  create_operation: filledText,
  read_operation: filledText,
  update_operation: filledText,
  delete_operation: filledText,
  id_property: filledText,
  response_key: text,
};

export const readSelection = requiring(objectOf(SELECTION), ['spec_file', 'path']);
