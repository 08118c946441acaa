import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';

export interface Certificate {
  readonly der: Buffer;
  readonly pem: string;
  readonly keyPem: string;
}

const OID = {
  commonName: '550403',
  ecdsaWithSha256: '2a8648ce3d040302',
  keyUsage: '551d0f',
  subjectAltName: '551d11',
  basicConstraints: '551d13',
  extendedKeyUsage: '551d25',
  serverAuth: '2b06010505070301',
  clientAuth: '2b06010505070302',
};

const HOST = Buffer.from('localhost');
const TRUE = der(0x01, Buffer.of(0xff));
const VERSION_3 = der(0xa0, der(0x02, Buffer.of(2)));
const DIGITAL_SIGNATURE_AND_CERT_SIGN = der(0x03, Buffer.of(2, 0x84));

/** The key is lost when the process exits, so an expiry date would protect nothing, and would cause failures when the clock changes. */
const ALWAYS = sequence(der(0x17, Buffer.from('700101000000Z')), der(0x18, Buffer.from('99991231235959Z')));

/**
 * A self-signed P-256 certificate, as go-plugin's AutoMTLS expects. It is written by hand because Node has no X.509 writer, and loading
 * a library for one adds about 100 ms to a run of Terraform.
 */
export function createCertificate(): Certificate {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const algorithm = sequence(oid(OID.ecdsaWithSha256));
  const name = sequence(der(0x31, sequence(oid(OID.commonName), der(0x0c, HOST))));
  // The leading 1 keeps the integer positive and its encoding minimal.
  const serial = der(0x02, Buffer.of(1), randomBytes(15));
  const extensions = der(0xa3, sequence(
    sequence(oid(OID.keyUsage), TRUE, der(0x04, DIGITAL_SIGNATURE_AND_CERT_SIGN)),
    sequence(oid(OID.basicConstraints), TRUE, der(0x04, sequence(TRUE))),
    sequence(oid(OID.extendedKeyUsage), der(0x04, sequence(oid(OID.serverAuth), oid(OID.clientAuth)))),
    sequence(oid(OID.subjectAltName), der(0x04, sequence(der(0x82, HOST)))),
  ));
  const body = sequence(VERSION_3, serial, algorithm, name, ALWAYS, name, publicKey.export({ type: 'spki', format: 'der' }), extensions);
  const signed = sequence(body, algorithm, der(0x03, Buffer.of(0), sign('sha256', body, privateKey)));
  return {
    der: signed,
    pem: `-----BEGIN CERTIFICATE-----\n${signed.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`,
    keyPem: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...size), content]);
}

function sequence(...parts: Buffer[]): Buffer {
  return der(0x30, ...parts);
}

function oid(hex: string): Buffer {
  return der(0x06, Buffer.from(hex, 'hex'));
}
