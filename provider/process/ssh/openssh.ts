import { environmentOf } from '../environment';
import { supervise } from '../supervise';
import { onAbort } from '../abort';
import { tailOf } from '../log-tail';

export const OPENSSH = 'the installation of OpenSSH, which `ssh` needs';

/** Runs one of OpenSSH's programs on this machine to its end, with no input. */
export async function runOpenSsh(
  argv: readonly string[],
  variables: Readonly<Record<string, string>>,
  signal: AbortSignal,
): Promise<{ succeeded: boolean; printed: string; said: string }> {
  const chunks: Buffer[] = [];
  let said = '';
  const launch = { argv, origin: OPENSSH, environment: environmentOf(process.cwd(), variables), workingDirectory: process.cwd() };
  const child = await supervise(launch, {
    stdin: 'pipe',
    stdout: (chunk) => void chunks.push(Buffer.from(chunk)),
    stderr: (chunk) => void (said = tailOf(said + chunk.toString())),
  });
  child.stdin?.end();
  const stopListening = onAbort(signal, () => child.stop());
  const { code } = await child.ended;
  stopListening();
  signal.throwIfAborted();
  return { succeeded: code === 0, printed: Buffer.concat(chunks).toString(), said };
}

export function option(name: string, value: string): string[] {
  return ['-o', `${name}=${value}`];
}

export function loginOptions({ port, user }: { readonly port?: number; readonly user?: string }): string[] {
  return [...port === undefined ? [] : ['-p', String(port)], ...user === undefined ? [] : ['-l', user]];
}
