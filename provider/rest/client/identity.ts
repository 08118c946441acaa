import { createPrivateKey, X509Certificate } from 'node:crypto';
import { Credentials } from '../auth/login';
import { TlsSettings } from './trust';
import { HttpConnection } from '../../settings/rest/spec';
import { HandlerError } from '../../handlers/handler';

/** The certificate and key for mutual TLS, checked so that a fault in them is not blamed on the server. */
export async function readIdentity(connection: HttpConnection, credentials: Credentials): Promise<TlsSettings['identity']> {
  if (!connection.client_certificate || !connection.client_key) return undefined;
  const cert = await credentials.plain('clientCertificate', connection.client_certificate);
  const key = await credentials.plain('clientKey', connection.client_key);
  // Every PEM text has the same first and last lines, and the API's own certificates and keys must keep theirs.
  credentials.redact('clientKey', key.replace(/-----(BEGIN|END) [^-]*-----/g, '').trim());
  const certificate = parsed(() => new X509Certificate(cert), 'clientCertificate (client_certificate) is not a certificate in PEM');
  const privateKey = parsed(() => createPrivateKey(key), 'clientKey (client_key) is not a private key in PEM without a passphrase');
  if (!certificate.checkPrivateKey(privateKey)) throw unusable('clientKey (client_key) is not the key of the client certificate');
  return { cert, key };
}

function parsed<T>(parse: () => T, fault: string): T {
  try {
    return parse();
  } catch {
    throw unusable(fault);
  }
}

function unusable(fault: string): HandlerError {
  return new HandlerError(`The value of ${fault}`, { fix: 'Correct the secret that it names.', final: true });
}
