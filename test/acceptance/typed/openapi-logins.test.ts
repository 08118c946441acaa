import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createServer } from 'node:https';
import * as path from 'node:path';
import { text } from 'node:stream/consumers';
import { TerraformVariable } from 'cdktf';
import { ClientAuthentication, HttpAuth, ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { ROOT, scratchDirectory, steps } from '../support';
import { CLIENT_SECRET, startAuthorizationServer } from '../../support/authorization-server';
import { listen } from '../../support/loopback';

test('OAuth2 over mutual TLS uses one token for an apply, and leaves no credential in state or output', async () => {
  const directory = scratchDirectory();
  const [host, user] = ['host', 'user'].map((name) => {
    const [keyFile, file] = ['key', 'pem'].map((extension) => path.join(directory, `${name}.${extension}`));
    execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', keyFile,
      '-out', file, '-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'], { stdio: 'ignore' });
    return { keyFile, file, key: fs.readFileSync(keyFile, 'utf8'), cert: fs.readFileSync(file, 'utf8') };
  });
  const issuer = await startAuthorizationServer();
  const projects = new Map<string, string>();
  const tokens = new Set<string>();
  const server = createServer({ key: host.key, cert: host.cert, ca: user.cert, requestCert: true }, async (request, response) => {
    const token = request.headers.authorization?.replace('Bearer ', '') ?? '';
    const body = await text(request);
    if ((await issuer.introspect(token)).scope !== 'read') return response.writeHead(401).end();
    tokens.add(token);
    const id = body ? String(projects.size + 1) : path.basename(request.url!);
    if (body) projects.set(id, JSON.stringify({ ...JSON.parse(body), id: Number(id) }));
    if (request.method === 'DELETE') return response.writeHead(projects.delete(id) ? 204 : 404).end();
    return response.writeHead(projects.has(id) ? 200 : 404).end(projects.get(id));
  });
  const baseUrl = `https://127.0.0.1:${await listen(server)}`;

  await steps({
    env: { TF_VAR_client_secret: CLIENT_SECRET, TF_VAR_token_url: issuer.tokenUrl },
    steps: [{
      stack: (stack) => {
        const variable = (name: string) => new TerraformVariable(stack, name, { type: 'string' }).stringValue;
        const provider = new StatefulProvider(stack, 'stateful');
        const resourceType = ResourceType.fromOpenApi(stack, 'project', {
          specFile: path.join(ROOT, 'examples/openapi/api.yaml'),
          path: '/projects',
          baseUrl,
          auth: HttpAuth.oauth2ClientCredentials({
            tokenUrl: variable('token_url'),
            clientId: 'post',
            clientSecret: provider.addSecret('client', variable('client_secret')),
            clientAuthentication: ClientAuthentication.POST,
            scopes: ['read'],
          }),
          caFile: host.file,
          clientCertificate: Secret.fromFile(user.file),
          clientKey: Secret.fromFile(user.keyFile),
          requestsPerSecond: 50,
        });
        for (const name of ['a', 'b', 'c']) new StatefulResource(stack, name, { resourceType, desired: { name } });
      },
      check: (workspace, result) => {
        expect([projects.size, tokens.size]).toEqual([3, 1]);
        const kept = JSON.stringify([workspace.state(), result]);
        expect(['s3cret', ...tokens, user.key.split('\n')[1]].filter((secret) => kept.includes(secret))).toEqual([]);
      },
    }],
    checkDestroyed: () => expect(projects.size).toBe(0),
  }).finally(() => Promise.all([server.close(), issuer.stop()]));
});
