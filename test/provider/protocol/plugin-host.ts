import { ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import * as http2 from 'node:http2';
import * as net from 'node:net';
import * as tls from 'node:tls';
import { create, DescMessage, DescMethod, fromBinary, MessageInitShape, MessageShape, toBinary } from '@bufbuild/protobuf';
import { Certificate, createCertificate } from '../../../provider/protocol/transport/certificate';
import { MAGIC_COOKIE } from '../../../provider/protocol/transport/handshake';

/** Plays Terraform's part: starts a provider, reads its handshake and calls it. */
export class PluginHost {
  public static async start(args: string[], cwd: string, environment: NodeJS.ProcessEnv = {}): Promise<PluginHost> {
    const certificate = createCertificate();
    const env = { TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE, PLUGIN_PROTOCOL_VERSIONS: '5,6', PLUGIN_CLIENT_CERT: certificate.pem };
    const child = spawn(process.execPath, args, { cwd, env: { ...env, ...environment } });
    const [line] = await once(child.stdout, 'data');
    return new PluginHost(child, String(line), certificate);
  }

  public readonly socket: string;
  /** Settles when the output closes too, so a provider that the child started has ended as well. */
  public readonly exited: Promise<unknown[]>;
  public readonly session: http2.ClientHttp2Session;

  private constructor(public readonly child: ChildProcessWithoutNullStreams, public readonly handshake: string, certificate: Certificate) {
    this.socket = handshake.split('|')[3];
    this.exited = once(child, 'close');
    child.stdout.resume();
    child.stderr.resume();
    this.session = this.connect(certificate);
  }

  public connect(certificate?: Certificate): http2.ClientHttp2Session {
    const server = this.handshake.trim().split('|')[5];
    const createConnection = (): net.Socket => server
      ? tls.connect({
          path: this.socket,
          servername: 'localhost',
          ALPNProtocols: ['h2'],
          ca: new X509Certificate(Buffer.from(server, 'base64')).toString(),
          cert: certificate?.pem,
          key: certificate?.keyPem,
        })
      : net.connect(this.socket);
    // Each request reports the failure for itself.
    return http2.connect('http://localhost', { createConnection, maxSessionMemory: 1024 }).on('error', () => undefined);
  }

  public async call<I extends DescMessage, O extends DescMessage>(
    method: DescMethod & { input: I; output: O },
    request: MessageInitShape<I>,
    session = this.session,
  ): Promise<MessageShape<O>> {
    const message = toBinary<I>(method.input, create<I>(method.input, request));
    const prefix = Buffer.alloc(5);
    prefix.writeUInt32BE(message.length, 1);
    const path = `/${method.parent.typeName}/${method.name}`;
    const stream = session.request({ ':method': 'POST', ':path': path, 'content-type': 'application/grpc' });
    let status: unknown;
    const chunks: Buffer[] = [];
    for (const event of ['response', 'trailers']) stream.on(event, (headers: http2.IncomingHttpHeaders) => status = headers['grpc-status']);
    stream.on('data', (chunk: Buffer) => chunks.push(chunk)).end(Buffer.concat([prefix, message]));
    await once(stream, 'close');
    if (status !== '0') throw new Error(`gRPC status ${status}`);
    return fromBinary<O>(method.output, Buffer.concat(chunks).subarray(prefix.length));
  }
}
