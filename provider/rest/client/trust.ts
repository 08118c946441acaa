import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import * as tls from 'node:tls';
import { orElse } from '../../core/or-else';

/*
 * Finds the trusted CAs where Go's crypto/x509 does, so that a server which Terraform trusts is trusted here.
 * What cannot be read adds no trust, and the request then fails with advice on CAs.
 */

/** The first that can be read counts. */
const SYSTEM_FILES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/pki/tls/cacert.pem',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const SYSTEM_DIRECTORIES = ['/etc/ssl/certs', '/etc/pki/tls/certs'];

/** In PEM. */
export interface TlsSettings {
  /** Trusted beside the machine's CAs. */
  readonly ca?: string;
  /** Shown to a server that asks for it, and never to a proxy. */
  readonly identity?: { readonly cert: string; readonly key: string };
}

const contexts = new Map<string, tls.SecureContext>();

/** Parsing the machine's CAs takes tens of milliseconds, so the result is kept. */
export function secureContextFor({ ca, identity }: TlsSettings): tls.SecureContext {
  const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = process.env;
  const key = JSON.stringify([ca, identity, SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS]);
  const context = contexts.get(key) ?? tls.createSecureContext({
    ca: [...new Set([...machineCas(), ...certificatesIn(NODE_EXTRA_CA_CERTS), ...ca ? [ca] : []])],
    ...identity,
    // As in Go, a trusted certificate need not be a root.
    ...{ allowPartialTrustChain: true },
  });
  contexts.set(key, context);
  return context;
}

function machineCas(): readonly string[] {
  const { SSL_CERT_FILE: file, SSL_CERT_DIR: directories } = process.env;
  const files = file ? [file] : SYSTEM_FILES;
  const found = [
    ...certificatesIn(files.find(isFile)),
    ...(directories ? directories.split(delimiter) : SYSTEM_DIRECTORIES).flatMap(filesIn).flatMap(certificatesIn),
  ];
  if (process.platform === 'darwin' || process.platform === 'win32') {
    // These keep their CAs in a store that Node can read only from 22.15 on.
    const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
    return [...tls.rootCertificates, ...getCACertificates?.('system') ?? [], ...found];
  }
  // A small container image may have no CAs at all.
  return found.length > 0 || file || directories ? found : tls.rootCertificates;
}

function certificatesIn(file: string | undefined): string[] {
  if (!file || !isFile(file)) return [];
  return orElse([], () => [...readFileSync(file, 'latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []]);
}

/** Such a directory has several links to each file. */
function filesIn(directory: string): string[] {
  const names = orElse<string[]>([], () => readdirSync(directory));
  return [...new Set(names.flatMap((name) => orElse([], () => [realpathSync.native(join(directory, name))])))];
}

function isFile(file: string): boolean {
  return orElse(false, () => statSync(file).isFile());
}
