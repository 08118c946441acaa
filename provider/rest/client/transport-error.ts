import { messageOf, spelled, Text } from '../../core/diagnostic';
import { codeOf } from '../../process/process-error';

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_UNTRUSTED|INVALID_CA/;

/** A request that got no usable response. The message is a clause, and holds no credential. */
export class TransportError extends Error {
  /** `fix` is absent when the only advice is to check the URL, which each caller knows by another name. */
  public constructor(message: string, public readonly fix?: Text) {
    super(message);
  }
}

/** Says what a socket's error means, without the advice and source lines that Node and OpenSSL add. */
export function explained(error: unknown): TransportError {
  if (error instanceof TransportError) return error;
  const code = codeOf(error) ?? '';
  const [cause] = (messageOf(error) || code).split(/[;\n]/);
  if (UNTRUSTED.test(code)) {
    return new TransportError(
      `the certificate is not trusted (${cause})`,
      spelled(['caFile (ca_file) on the type', 'ca_file in the provider block'], (name) =>
        `For a private CA, set SSL_CERT_FILE, or ${name}.`),
    );
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return new TransportError(`the certificate is for another host (${cause})`);
  if (/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(code)) return new TransportError(cause, 'Check the certificate, and the local clock.');
  if (refusesClientCertificate(error)) {
    const fix = spelled(['clientCertificate and clientKey', 'client_certificate and client_key'], (names) => `Check ${names}.`);
    return new TransportError('the server wants a client certificate that it trusts', fix);
  }
  if (code === 'EPROTO' || code.startsWith('ERR_SSL_')) {
    const reason = /SSL routines:[^:]*:([^:]+)/.exec(cause)?.[1] ?? code;
    return new TransportError(`TLS failed (${reason}); the port may not serve HTTPS`);
  }
  if (code.startsWith('HPE_')) return new TransportError(`the response is not valid HTTP (${cause.replace('Parse Error: ', '')})`);
  if (code === 'ECONNRESET' || code === 'EPIPE') return new TransportError('the connection was closed before the response was complete');
  return new TransportError(cause);
}

/** In TLS 1.3 this arrives after the client has finished its handshake, but the server has read no request. */
export function refusesClientCertificate(error: unknown): boolean {
  return /^ERR_SSL_.*ALERT.*(CERTIFICATE|UNKNOWN_CA)/.test(codeOf(error) ?? '');
}
