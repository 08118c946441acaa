import { readBody } from './content';
import { Incoming, Outgoing, Progress, Transport } from './messages';
import { proxyFor } from './proxy-choice';
import { explained, refusesClientCertificate, TransportError } from './transport-error';
import { tapped } from '../tap';

/** All that `send` throws. */
export class SendError extends TransportError {
  public constructor({ message, fix }: TransportError, public readonly progress: Readonly<Progress>) {
    super(message, fix);
  }
}

/** One request and its response. It follows no redirects, and never sends a change twice. */
export async function send(outgoing: Outgoing, transport: Transport): Promise<Incoming> {
  const { url } = outgoing;
  const progress: Progress = { mayHaveArrived: false };
  try {
    const route = { url, proxy: proxyFor(url, process.env), tls: transport.tls ?? {} };
    // Node's HTTP modules would slow down every start of the provider, and most starts send nothing.
    const { exchange } = await import('./exchange');
    return await tapped(outgoing, async () => {
      const response = await exchange(outgoing, route, transport, progress);
      progress.head = { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.alloc(0), url };
      const body = await readBody(response, transport.maxBytes);
      // A body that only the end of its connection delimits also ends when we give up on it.
      transport.signal.throwIfAborted();
      return { ...progress.head, body };
    });
  } catch (error) {
    if (refusesClientCertificate(error)) progress.mayHaveArrived = false;
    throw new SendError(explained(transport.signal.aborted ? transport.signal.reason : error), progress);
  }
}
