import { fix } from '../../core/diagnostic';
import { NOTES } from './askpass';
import { SshHost } from '../command';
import { ProcessError } from '../process-error';

/** OpenSSH's errors for a host that may still be booting. */
const TRANSIENT = new RegExp([
  'Connection (refused|reset|closed|timed out)', 'timed out', 'No route to host', 'Network is unreachable', 'Host is down',
  'Temporary failure', 'System is booting', 'open failed: (connect failed|resource shortage)', 'Broken pipe',
].join('|'), 'i');

type Cause = readonly [pattern: RegExp, cause: string, fix: string];

/** Another attempt would get the same answer, and could have the account or this machine locked out. */
const REFUSALS: readonly Cause[] = [
  [
    /HOST IDENTIFICATION HAS CHANGED|Host key for .* has changed/,
    'a host key has changed',
    'Someone may be intercepting the connection. If the host was rebuilt, put its new key in `knownHosts`, '
    + 'or remove the old one with `ssh-keygen -R`.',
  ],
  [
    /Host key verification failed/,
    'a host key is not known',
    'Put the key in `knownHosts` (`ssh-keyscan` prints it; check it against the host), or set `trustOnFirstUse`. '
    + 'The key of a `ProxyJump` host belongs in your own `known_hosts`.',
  ],
  [
    new RegExp(NOTES.foreign),
    'an ssh process other than the host\'s own asked a question',
    '`password` is only for the host that it is set on. Give a jump host a key and a known host key, or set it as `bastion`. '
    + 'If `ssh` on the PATH is a script, it must start OpenSSH with `exec`.',
  ],
  [
    new RegExp(`${NOTES.unanswered}[^]*(Permission denied \\(|${NOTES.askedAgain}|Connection closed)`),
    'the login asked for something other than the password',
    'Use a key, or an account that needs no one-time code, PIN or new password.',
  ],
  [
    // Some servers refuse a password by hanging up.
    new RegExp(`Permission denied \\(|Too many authentication|${NOTES.askedAgain}|`
      + `${NOTES.sent}\\r?\\n(Connection (closed|reset) by|Received disconnect)`),
    'the login was refused',
    'Check `user`, `privateKey` and `password`, or your agent. A `ProxyJump` host gets none of these options, unlike a `bastion`.',
  ],
  [
    /open failed: (administratively prohibited|unknown channel type|connect failed: open failed)/,
    'a server forbids the forwarding or the session',
    'Check `AllowTcpForwarding`, `PermitOpen` and the key\'s restrictions on the bastion or jump host, and `MaxSessions` on the host.',
  ],
  [/Unable to negotiate/, 'a server has no algorithm in common with ssh', 'Allow one that it offers in your OpenSSH configuration.'],
];

const OTHER_CAUSES: readonly Cause[] = [
  [
    /Stdio forwarding request failed/,
    'your open connection to a jump host could not reach the next host',
    'Check that the host is up, and that the jump host allows forwarding. To see the cause, close that connection with `ssh -O exit`.',
  ],
  [/sh: .*exec: .*(not found|Permission denied)/, 'the proxy could not be run', 'Check `ProxyCommand` in your OpenSSH configuration.'],
  [/Could not resolve hostname(?!.*Temporary)|connect failed: (Name|nodename|No address)/, 'the name was not found', 'Check `host`.'],
];

const CHECK_EVERYTHING = ['Check `ssh`, and that the host is up.', fix('ownCommands', 'Check `workingDirectory` too, if it is set.')];

/** Explains from the error output of `ssh` why a command never started. The failure has no exit code, so it never means "gone". */
export function diagnose({ host }: SshHost, said: string): { failure: ProcessError; isTransient: boolean } {
  const refusal = REFUSALS.find(([pattern]) => pattern.test(said));
  const known = refusal ?? OTHER_CAUSES.find(([pattern]) => pattern.test(said));
  const last = said.trim().split(/\r?\n/).at(-1);
  const [, cause, advice] = known ?? [undefined, last || 'ssh gave no reason', CHECK_EVERYTHING];
  return {
    failure: new ProcessError('spawn', `could not start on ${host} over SSH: ${cause}`, advice, { logTail: said, final: !!refusal }),
    isTransient: !known && TRANSIENT.test(said),
  };
}
