import { Fields, filledText, flag, listOf, mapOf, numberWhere, objectOf, Reader, refuse, text } from '../../core/readers';
import { SecretSpec } from '../command';
import {
  baseUrlFault, BODY_FORMATS, connectionFault,
  FIELD_STYLES, FieldEncoding, headerNameFault, HttpList, HttpOperation, HttpSpec, jobFault, JobSpec, OpenApiSelection,
} from './spec';
import { EDIT_SELECTION, HTTP_EDITS } from './edits';
import {
  AccountName, ApiKeySpec, AuthSpec, BasicSpec, CLIENT_AUTHENTICATIONS, KEY_PLACES, OAuth2Spec, RATE_RULE, tokenParameterFault,
} from './auth';
import { LIST_DETAILS } from './lists';
import { HttpParameter } from './parameters';
import { isJsonObject } from '../../core/json';
import { toPlain } from '../../core/json-plain';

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

const body = mapOf<unknown>((value) => toPlain(value));

const OPERATION: Fields<HttpOperation> = {
  method: filledText,
  path: filledText,
  content_type: filledText,
  fields: listOf(text),
  request_key: text,
  idempotency_header: filledText,
  in_list: flag,
  parameters: listOf(requiring(objectOf<HttpParameter>({
    in: among(['query', 'header']), name: filledText, property: filledText, value: text, separator: filledText,
  }), ['in', 'name'])),
  body,
  body_format: among(BODY_FORMATS),
  encoding: mapOf(requiring(objectOf<FieldEncoding>({ style: among(FIELD_STYLES), content_type: filledText }), ['style'])),
};

const operation = requiring(objectOf(OPERATION), ['method', 'path']);

const job: Reader<JobSpec> = (value, path) => {
  const statuses = listOf(filledText);
  const spec = objectOf<JobSpec>({
    url: filledText, url_header: filledText, status: filledText, done: statuses, failed: statuses, resource_id: filledText,
  })(value, path);
  const fault = jobFault(spec);
  return fault ? refuse(path, fault) : spec;
};

function checked<T>(read: Reader<T>, faultOf: (value: T) => string | undefined): Reader<T> {
  return (value, path) => {
    const result = read(value, path);
    const fault = faultOf(result);
    return fault ? refuse(path, fault) : result;
  };
}

function authReader(secret: Reader<SecretSpec>): Reader<AuthSpec> {
  const account: Reader<AccountName> = (value, path) => (isJsonObject(value) ? secret : filledText)(value, path);
  const name = checked(filledText, headerNameFault);
  return objectOf<AuthSpec>({
    basic: requiring(objectOf<BasicSpec>({ username: account, password: secret }), ['username', 'password']),
    api_key: requiring(objectOf<ApiKeySpec>({ key: secret, header: name, query: filledText, cookie: name }, KEY_PLACES), ['key']),
    oauth2_client_credentials: requiring(objectOf<OAuth2Spec>({
      token_url: baseUrl,
      client_id: account,
      client_secret: secret,
      scopes: listOf(filledText),
      client_authentication: among(CLIENT_AUTHENTICATIONS),
      parameters: checked(mapOf(text), (fields) => Object.keys(fields).map(tokenParameterFault).find(Boolean)),
    }), ['token_url', 'client_id', 'client_secret']),
  }, ['basic', 'api_key', 'oauth2_client_credentials']);
}

export function httpReader(secret: Reader<SecretSpec>): Reader<HttpSpec> {
  return checked(requiring(objectOf<HttpSpec>({
    ...HTTP_EDITS,
    base_url: baseUrl,
    headers: headers(text),
    query: mapOf(text),
    secret_headers: headers(secret),
    bearer_token: secret,
    auth: authReader(secret),
    client_certificate: secret,
    client_key: secret,
    requests_per_second: numberWhere(RATE_RULE.holds, RATE_RULE.expectation),
    ca_file: filledText,
    create: operation,
    read: operation,
    update: operation,
    delete: operation,
    list: requiring(objectOf<HttpList>({ ...OPERATION, ...LIST_DETAILS }), ['method', 'path']),
    parents: listOf(text),
    parameter_properties: listOf(text),
    id_property: filledText,
    id_holder: filledText,
    id_alias: filledText,
    parent_defaults: mapOf(filledText),
    singleton: flag,
    association: flag,
    bare_id: flag,
    response_key: filledText,
    accept: filledText,
    job,
  }), ['base_url', 'create']), connectionFault);
}

export const SELECTION: Fields<OpenApiSelection & { readonly spec_file: string }> = {
  ...EDIT_SELECTION,
  spec_file: filledText,
  path: filledText,
  create_operation: filledText,
  read_operation: filledText,
  update_operation: filledText,
  delete_operation: filledText,
  list_operation: filledText,
  delete_body: body,
  id_property: filledText,
  response_key: text,
  job,
};

export const readSelection = requiring(objectOf(SELECTION), ['spec_file', 'path']);
