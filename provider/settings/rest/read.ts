import { Fields, filledText, flag, listOf, mapOf, numberWhere, objectOf, Reader, refuse, text } from '../../core/readers';
import { SecretSpec } from '../command';
import {
  baseUrlFault, BODY_FORMATS, connectionFault,
  FIELD_STYLES, FieldEncoding, headerNameFault, HttpList, HttpOperation, HttpSpec, jobFault, JobSpec, OpenApiSelection,
} from './spec';
import { EDIT_SELECTION, HTTP_EDITS } from './edits';
import {
  AccountName, ApiKeySpec, AuthSpec, BasicSpec, CLIENT_AUTHENTICATIONS, KEY_PLACES, OAuth2Spec, tokenParameterFault,
} from './auth';
import { LIST_DETAILS } from './lists';
import { HttpConnection, mapRestOptions, propOf, REST_OPTIONS } from './option-table';
import { HttpParameter, PARAMETER_STYLES } from './parameters';
import { readOwnServer } from './server';
import { isJsonObject } from '../../core/json';
import { toPlain } from '../../core/json-plain';

function checked<T>(read: Reader<T>, faultOf: (value: T) => string | undefined): Reader<T> {
  return (value, path) => {
    const result = read(value, path);
    const fault = faultOf(result);
    return fault ? refuse(path, fault) : result;
  };
}

function requiring<T>(object: Reader<T>, names: readonly (keyof T & string)[]): Reader<T> {
  return checked(object, (result) => names.filter((name) => result[name] === undefined).map((name) => `needs ${name}`)[0]);
}

function headers<T>(item: Reader<T>): Reader<Record<string, T>> {
  return checked(mapOf(item), (map) => Object.keys(map).map(headerNameFault).find(Boolean));
}

const baseUrl = checked(text, (url) => baseUrlFault(url));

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
  may_conflict: flag,
  in_list: flag,
  server: requiring(readOwnServer, ['url', 'to']),
  parameters: listOf(requiring(objectOf<HttpParameter>({
    in: among(KEY_PLACES), name: filledText, property: filledText, value: text, separator: filledText, style: among(PARAMETER_STYLES),
  }), ['in', 'name'])),
  body,
  cleared_as: body,
  body_format: among(BODY_FORMATS),
  encoding: mapOf(requiring(objectOf<FieldEncoding>({ style: among(FIELD_STYLES), content_type: filledText }), ['style'])),
};

const operation = requiring(objectOf(OPERATION), ['method', 'path']);

const job = checked(objectOf<JobSpec>({
  url: filledText, url_header: filledText, status: filledText,
  done: listOf(filledText), failed: listOf(filledText), resource_id: filledText,
}), jobFault);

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
  const readers = {
    url: baseUrl, path: filledText, headers: headers(text), query: mapOf(text),
    secret, secretHeaders: headers(secret), auth: authReader(secret),
  };
  const connection = mapRestOptions((option) =>
    (option.kind === 'number' ? numberWhere(option.rule.holds, option.rule.expectation) : readers[option.kind]));
  return checked(requiring(objectOf<HttpSpec>({
    ...HTTP_EDITS,
    ...connection as Fields<HttpConnection>,
    create: operation,
    read: operation,
    update: operation,
    delete: operation,
    list: requiring(objectOf<HttpList>({ ...OPERATION, ...LIST_DETAILS }), ['method', 'path']),
    parents: listOf(text),
    numbered_parents: listOf(text),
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

/** The props of `ResourceType.fromOpenApi` that other types do not have. */
export const REST_PROPS = Object.keys({ ...SELECTION, ...REST_OPTIONS }).map(propOf);

export const readSelection = requiring(objectOf(SELECTION), ['spec_file', 'path']);
