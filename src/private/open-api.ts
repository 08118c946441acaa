import { bindNamed, bindSecret, Owner } from './binding';
import { bindAuth } from './http-auth';
import { documents } from './install/installation';
import { readEdits } from './open-api-edits';
import { NEEDS_LITERAL, Prop } from './prop';
import { refuseIgnored } from './spelling';
import { isToken, tokensIn } from './values';
import { baseUrlFault, connectionFault, headerNameFault, HttpSpec, jobFault, JobSpec, OpenApiType } from '../../provider/settings/rest/spec';
import { RATE_RULE } from '../../provider/settings/rest/auth';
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
  const fixed = (name: keyof OpenApiProps): string | undefined => {
    if (tokensIn(props[name]).length > 0) prop.at(name).refuse(NEEDS_LITERAL);
    return prop.at(name).text(props[name] as string | undefined);
  };
  const file = fixed('specFile') as string;
  const selection = {
    ...readEdits(prop, props),
    path: fixed('path') as string,
    create_operation: fixed('createOperation'),
    read_operation: fixed('readOperation'),
    update_operation: fixed('updateOperation'),
    delete_operation: fixed('deleteOperation'),
    list_operation: fixed('listOperation'),
    delete_body: readDeleteBody(prop.at('deleteBody'), props.deleteBody),
    id_property: fixed('idProperty'),
    response_key: fixed('responseKey'),
    job: props.job && readJob(prop.at('job'), props.job),
  };
  return prop.at('specFile').attempt(() => documents().readOpenApi(file, selection, suppliedIn(props)));
}

function suppliedIn({ baseUrl, query, headers, secretHeaders, auth }: OpenApiProps): Supplied {
  return suppliedBy({ base_url: baseUrl, query, headers, secret_headers: secretHeaders, auth: { api_key: auth?._keyPlace } }, [
    ...tokensIn(baseUrl).length > 0 || isToken(query) ? ['query' as const] : [],
    ...isToken(headers) ? ['header' as const] : [],
  ]);
}

function readDeleteBody(prop: Prop, body: OpenApiProps['deleteBody']): OpenApiProps['deleteBody'] {
  if (body === undefined) return undefined;
  if (tokensIn(body).length > 0) prop.refuse(NEEDS_LITERAL);
  return typeof body === 'object' && body !== null && !Array.isArray(body) ? body : prop.refuse('must be a map of properties to values.');
}

function readJob(prop: Prop, job: OpenApiJob): JobSpec {
  if (tokensIn(job).length > 0) prop.refuse(NEEDS_LITERAL);
  refuseIgnored(prop, job, 'job');
  const [url, header, status, id] = (['url', 'urlHeader', 'status', 'resourceId'] as const)
    .map((name) => prop.at(name).filledText(job[name]));
  const [done, failed] = (['done', 'failed'] as const).map((name) => prop.at(name).list(job[name], (at, word) => at.filledText(word)));
  const spec = { url, url_header: header, status, done, failed, resource_id: id };
  const fault = jobFault(spec);
  return fault ? prop.refuse(`${fault}.`) : spec;
}

export function bindConnection(prop: Prop, props: OpenApiProps, owner: Owner): Omit<HttpSpec, 'create'> {
  const { baseUrl, headers, secretHeaders, bearerToken, caFile, clientCertificate, clientKey } = props;
  const fault = tokensIn(baseUrl).length === 0 && baseUrlFault(baseUrl);
  if (fault) prop.at('baseUrl').refuse(`${fault}.`);
  const connection = {
    base_url: baseUrl,
    headers: !headers || isToken(headers)
      ? headers
      : bindNamed(prop.at('headers'), headers, headerNameFault, (at, value) => at.text(value)),
    query: !props.query || isToken(props.query)
      ? props.query
      : bindNamed(prop.at('query'), props.query, (name) => (name ? undefined : 'has an empty name'), (at, value) => at.text(value)),
    secret_headers: secretHeaders
      && bindNamed(prop.at('secretHeaders'), secretHeaders, headerNameFault, (at, secret) => bindSecret(at, secret, owner)),
    bearer_token: bearerToken && bindSecret(prop.at('bearerToken'), bearerToken, owner),
    auth: bindAuth(prop.at('auth'), props.auth, owner),
    client_certificate: clientCertificate && bindSecret(prop.at('clientCertificate'), clientCertificate, owner),
    client_key: clientKey && bindSecret(prop.at('clientKey'), clientKey, owner),
    requests_per_second: prop.at('requestsPerSecond').number(props.requestsPerSecond, RATE_RULE),
    ca_file: prop.at('caFile').path(caFile),
  };
  // State never holds a Terraform value of a type.
  const isLiteral = (value: unknown): boolean => tokensIn(value).length === 0;
  const declared = documents().readKeyNames(props.specFile, props.overlayFile);
  prop.attempt(() => refuseLiteralCredential(connection, { declared, isLiteral }));
  const clash = connectionFault(connection);
  return clash ? prop.refuse(`${clash}.`) : connection;
}
