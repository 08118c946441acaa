import { SshHost } from './target';
import { ProcessError } from '../process-error';

/** OpenSSH's errors for a host that may still be booting. */
const TRANSIENT = new RegExp([
  'Connection (refused|reset|closed|timed out)', 'timed out', 'No route to host', 'Network is unreachable', 'Host is down',
  'Temporary failure', 'System is booting', 'open failed', 'Broken pipe',
].join('|'), 'i');

const CAUSES: readonly (readonly [RegExp, string, string])[] = [
  [
    /HOST IDENTIFICATION HAS CHANGED|Host key for .* has changed/,
    'a host key has changed',
    'Someone may be intercepting the connection. If the host was rebuilt, put its new key in `knownHosts`, '
    + 'or remove the old one with `ssh-keygen -R`.',
  ],
  [
    /Host key verification failed/,
    'a host key is not known',
    'Put the key in `knownHosts` (`ssh-keyscan` prints it; check it against the host), or set `trustOnFirstUse`.',
  ],
  [/Permission denied \(|Too many authentication/, 'the login was refused', 'Check `user`, `privateKey` and `password`, or your agent.'],
  [/Could not resolve hostname(?!.*Temporary)/, 'the name was not found', 'Check `host`.'],
];

/** Why a command never started on a host, from what `ssh` said. It is never an exit code, and so never "gone". */
export function diagnose({ host }: SshHost, said: string): { failure: ProcessError; isTransient: boolean } {
  const known = CAUSES.find(([pattern]) => pattern.test(said));
  const last = said.trim().split(/\r?\n/).at(-1);
  const [, cause, fix] = known ?? [undefined, last || 'ssh gave no reason', 'Check `ssh`, `workingDirectory`, and that the host is up.'];
  return {
    failure: new ProcessError('spawn', `could not start on ${host} over SSH: ${cause}`, fix, { logTail: said }),
    isTransient: !known && TRANSIENT.test(said),
  };
}
