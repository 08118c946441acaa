import { Fields, filledText, listOf, mapOf, objectOf, Reader, refuse, text } from './readers';
import { SecretSpec } from './command';
import {
  baseUrlFault, BODY_FORMATS, FIELD_STYLES, FieldEncoding, headerNameFault, HttpOperation, HttpSpec, jobFault, JobSpec, OpenApiSelection,
} from './http';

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

function among<T extends string>(choices: readonly T[]): Reader<T> {
  return (value, path) => choices.find((choice) => choice === value) ?? refuse(path, `must be one of ${choices.join(', ')}`);
}

const operation = requiring(objectOf<HttpOperation>({
  method: filledText,
  path: filledText,
  content_type: filledText,
  fields: listOf(text),
  request_key: text,
  idempotency_header: filledText,
  body_format: among(BODY_FORMATS),
  encoding: mapOf(requiring(objectOf<FieldEncoding>({ style: among(FIELD_STYLES), content_type: filledText }), ['style'])),
}), ['method', 'path']);

const job: Reader<JobSpec> = (value, path) => {
  const statuses = listOf(filledText);
  const spec = objectOf<JobSpec>({
    url: filledText, url_header: filledText, status: filledText, done: statuses, failed: statuses, resource_id: filledText,
  })(value, path);
  const fault = jobFault(spec);
  return fault ? refuse(path, fault) : spec;
};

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
    job,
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
  job,
};

export const readSelection = requiring(objectOf(SELECTION), ['spec_file', 'path']);
