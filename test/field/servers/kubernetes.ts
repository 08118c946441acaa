import { generateKeyPairSync, randomUUID } from 'node:crypto';
import * as path from 'node:path';
import { requester } from './request';
import { Host, Server, tool } from './server';
import { freePort } from '../../support/loopback';

/** The API server alone. With no controllers, nothing is ever run, and a deleted namespace stays Terminating. */
export function startKubernetes(): Promise<Server> {
  return Host.serve(async (host) => {
    const [etcd, peer] = [`http://127.0.0.1:${await freePort()}`, `http://127.0.0.1:${await freePort()}`];
    host.spawn(tool('kubernetes/bin/etcd'), [
      '--data-dir=etcd', `--listen-client-urls=${etcd}`, `--advertise-client-urls=${etcd}`,
      `--listen-peer-urls=${peer}`, `--initial-advertise-peer-urls=${peer}`, `--initial-cluster=default=${peer}`,
    ]);
    await host.awaitAnswer(requester(etcd, {}), '/health');

    const [port, token] = [await freePort(), randomUUID()];
    const baseUrl = `https://127.0.0.1:${port}`;
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const key = host.write('accounts.key', privateKey.export({ type: 'sec1', format: 'pem' }) as string);
    host.spawn(tool('kubernetes/bin/kube-apiserver'), [
      `--etcd-servers=${etcd}`, '--bind-address=127.0.0.1', '--advertise-address=127.0.0.1', `--secure-port=${port}`,
      '--cert-dir=certificates', `--token-auth-file=${host.write('tokens.csv', `${token},admin,admin,system:masters\n`)}`,
      `--service-account-key-file=${key}`, `--service-account-signing-key-file=${key}`, `--service-account-issuer=${baseUrl}`,
      '--endpoint-reconciler-type=none', '--service-cluster-ip-range=10.0.0.0/24', '--enable-garbage-collector=false',
      // So that no object can make the server call another host, or gets a finalizer that only a controller would remove.
      '--disable-admission-plugins=MutatingAdmissionWebhook,ValidatingAdmissionWebhook,StorageObjectInUseProtection',
    ]);
    const [headers, caFile] = [{ Authorization: `Bearer ${token}` }, path.join(host.directory, 'certificates/apiserver.crt')];
    const request = requester(baseUrl, headers, caFile);
    for (const route of ['/readyz', '/api/v1/namespaces/default']) await host.awaitAnswer(request, route);
    return { baseUrl, token, headers, caFile, request, spec: await host.awaitAnswer(request, '/openapi/v2') };
  });
}
