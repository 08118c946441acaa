import { bindNamed, bindSecret, Owner } from './binding';
import { bindAuth } from './http-auth';
import { documents } from './install/installation';
import { NEEDS_LITERAL, Prop } from './prop';
import { PROPS, refuseIgnored } from './spelling';
import { isToken, tokensIn } from './values';
import { baseUrlFault, connectionFault, headerNameFault, jobFault, JobSpec, OpenApiType } from '../../provider/settings/rest/spec';
import { fromPlain } from '../../provider/core/json-plain';
import { isSchemaObject } from '../../provider/schema/flatten';
import { snakeCase } from '../../provider/schema/names';
import { EDIT_SELECTION, EditSelection } from '../../provider/settings/rest/edits';
import { PagingOption, readPaging } from '../../provider/settings/rest/lists';
import { HttpConnection, mapRestOptions, propOf, RestOption } from '../../provider/settings/rest/option-table';
import { readSelection, SELECTION } from '../../provider/settings/rest/read';
import { refuseLiteralCredential } from '../../provider/settings/rest/credentials';
import { Supplied, suppliedBy } from '../../provider/settings/rest/parameters';
import type { OpenApiJob, OpenApiProps } from '../open-api';

export function readCollection(prop: Prop, props: OpenApiProps): OpenApiType {
  for (const name of ['specFile', 'path', 'baseUrl'] as const) {
    if (prop.at(name).filledText(props[name]) === undefined) prop.at(name).refuse('is missing. Give it a value.');
  }
  for (const name of ['environment', 'secrets', 'goneExitCodes'] as const) {
    if (props[name]) prop.at(name).refuse('is for commands, and this type runs none. Use headers or secretHeaders.');
  }
  const { spec_file: file, ...selection } = Object.fromEntries(Object.keys(SELECTION).map((option) => {
    const name = propOf(option) as keyof OpenApiProps;
    return [option, props[name] === undefined ? undefined : readSelected(prop.at(name), option, props[name])];
  })) as unknown as ReturnType<typeof readSelection>;
  return prop.at('specFile').attempt(() => documents().readOpenApi(file, selection, suppliedIn(props)));
}

/** A prop that shapes the type, as a definition file spells it. */
function readSelected(prop: Prop, option: string, value: unknown): unknown {
  if (tokensIn(value).length > 0) prop.refuse(NEEDS_LITERAL);
  if (option === 'job') return value && readJob(prop, value);
  if (option === 'paging') return value && readPagingProp(prop, value);
  if (option === 'delete_body') return isSchemaObject(value) ? value : prop.refuse('must be a map of properties to values.');
  if (!(option in EDIT_SELECTION)) return prop.text(value as string);
  const given = option === 'overrides' ? value && spellOverrides(prop, value as Record<string, Record<string, unknown>>) : value;
  return prop.attempt(() => EDIT_SELECTION[option as keyof EditSelection](fromPlain(given), [propOf(option)]));
}

function readPagingProp(prop: Prop, paging: object): PagingOption {
  const entries = prop.entries(paging as Record<string, unknown>).filter(([key]) => PROPS.paging.includes(key));
  refuseIgnored(prop, paging, 'paging');
  return prop.attempt(() => readPaging(fromPlain(Object.fromEntries(entries)), ['paging']));
}

function spellOverrides(prop: Prop, overrides: Record<string, Record<string, unknown>>): object {
  return Object.fromEntries(prop.entries(overrides).map(([path, override]) => {
    const entries = prop.at(path).entries(override).filter(([key]) => PROPS.override.includes(key));
    refuseIgnored(prop.at(path), override, 'override');
    return [path, Object.fromEntries(entries.map(([key, value]) => [snakeCase(key), value]))];
  }));
}

function suppliedIn({ baseUrl, query, headers, secretHeaders, secretQuery, secretCookies, auth }: OpenApiProps): Supplied {
  const secrets = { secret_headers: secretHeaders, secret_query: secretQuery, secret_cookies: secretCookies };
  return suppliedBy({ base_url: baseUrl, query, headers, ...secrets, auth: { api_key: auth?._keyPlace } }, [
    ...tokensIn(baseUrl).length > 0 || isToken(query) ? ['query' as const] : [],
    ...isToken(headers) ? ['header' as const] : [],
  ]);
}

function readJob(prop: Prop, job: OpenApiJob): JobSpec {
  refuseIgnored(prop, job, 'job');
  const [url, header, status, id] = (['url', 'urlHeader', 'status', 'resourceId'] as const)
    .map((name) => prop.at(name).filledText(job[name]));
  const [done, failed] = (['done', 'failed'] as const).map((name) => prop.at(name).list(job[name], (at, word) => at.filledText(word)));
  const spec = { url, url_header: header, status, done, failed, resource_id: id };
  const fault = jobFault(spec);
  return fault ? prop.refuse(`${fault}.`) : spec;
}

export function bindConnection(prop: Prop, props: OpenApiProps, owner: Owner): HttpConnection {
  const connection = mapRestOptions((option, name) => {
    const value = props[name as keyof OpenApiProps];
    return value === undefined ? undefined : bindOption(prop.at(name), option, value as never, owner);
  }) as HttpConnection;
  // State never holds a Terraform value of a type.
  const isLiteral = (value: unknown): boolean => tokensIn(value).length === 0;
  const declared = documents().readKeyNames(props.specFile, props.overlayFile);
  prop.attempt(() => refuseLiteralCredential(connection, { declared, isLiteral }));
  const clash = connectionFault(connection);
  return clash ? prop.refuse(`${clash}.`) : connection;
}

/** `value` has the type of its prop in `OpenApiProps`, which the option's kind stands for. */
function bindOption(prop: Prop, option: RestOption, value: never, owner: Owner): unknown {
  const texts = (faultOf: (name: string) => string | undefined): unknown =>
    (!value || isToken(value) ? value : bindNamed<string, string>(prop, value, faultOf, (at, text) => at.text(text)));
  switch (option.kind) {
    case 'url': {
      const fault = tokensIn(value).length === 0 && baseUrlFault(value);
      return fault ? prop.refuse(`${fault}.`) : value;
    }
    case 'path': return prop.path(value);
    case 'number': return prop.number(value, option.rule);
    case 'headers': return texts(headerNameFault);
    case 'query': return texts((name) => (name ? undefined : 'has an empty name'));
    case 'secret': return value && bindSecret(prop, value, owner);
    case 'secretHeaders': return value && bindNamed(prop, value, headerNameFault, (at, secret: never) => bindSecret(at, secret, owner));
    case 'auth': return bindAuth(prop, value, owner);
  }
}
