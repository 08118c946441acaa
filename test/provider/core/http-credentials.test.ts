import { refuseLiteralCredential } from '../../../provider/settings/rest/credentials';

test.each([
  'Authorization', 'proxy-authorization', 'Cookie', 'X-API-Key', 'apikey', 'key', 'PRIVATE-TOKEN', 'X-Auth', 'access_token', 'sig',
  'Ocp-Apim-Subscription-Key', 'DD-APPLICATION-KEY', 'client_secret', 'password', 'X-Acme-Key',
])('%s is refused in headers and in query, and its value is not quoted', (name) => {
  for (const place of ['headers', 'query']) {
    const check = () => refuseLiteralCredential({ [place]: { [name]: 'hunter2' } }, { declared: ['x-acme-key'] });
    expect(check).toThrow(`"${name}" in ${place} is a literal credential`);
    expect(check).not.toThrow('hunter2');
  }
});

test.each([
  { headers: { 'X-Forwarded-Login': 'Bearer abcdefgh12' } },
  { base_url: 'https://api.example/v1?v=2&token=abc' },
  { auth: { oauth2_client_credentials: { token_url: '', client_id: '', client_secret: {}, parameters: { password: 'abc' } } } },
])('%j is refused', (connection) => {
  expect(() => refuseLiteralCredential(connection)).toThrow('is a literal credential');
});

test('values that are no credentials pass', () => {
  const headers = {
    'Accept': 'application/json', 'X-Tenant': 'acme', 'X-Tenant-Key': 'acme', 'X-GitHub-Api-Version': '2022-11-28', 'X-Plan': 'basic plan',
    'X-Atlassian-Token': 'no-check', 'Idempotency-Key': '1', 'X-Auth-Email': 'a@example.com', 'X-Token-Type': 'user', 'X-Author': 'al',
  };
  const connection = { base_url: 'https://api.example?api-version=2', headers, query: { sort_key: 'name', pageToken: 'a' } };
  expect(() => refuseLiteralCredential(connection, { declared: ['X-Auth-Email'] })).not.toThrow();
});
