import { Scratch } from '../scratch';

/** A passphrase unlocks a key on this machine. A password is sent to a host. */
export type SecretUse = 'passphrase' | 'password';

/** The starts of the lines that the script adds to the error output of `ssh`. */
export const NOTES = {
  sent: 'The password was sent.',
  askedAgain: 'The host asked for a password again.',
  foreign: 'Another ssh process asked:',
  unanswered: 'This prompt was not answered:',
};

/*
 * OpenSSH runs this script for each prompt, and uses what it prints as the answer.
 *
 * Every program that `ssh` starts inherits the script, and a prompt's text does not prove who is asking. So the script answers only when
 * its parent is the process that the secret is meant for. When the script fails, OpenSSH continues with an empty answer. Where that would
 * count as one more failed login, the script kills the asking process instead.
 *
 * A host chooses the text of a keyboard-interactive prompt. It cannot use that to get a passphrase, because that method is turned off
 * whenever the secret is a passphrase.
 */
const SCRIPT = Buffer.from(`#!/bin/sh
stop() { printf '%s\\n' "$1" >&2; [ "$PPID" -gt 1 ] && kill "$PPID"; exit 1; }
if [ "$PPID" != "$STATEFUL_SSH_PID" ]; then
  [ -z "$STATEFUL_SSH_USER_ASKPASS" ] || exec "$STATEFUL_SSH_USER_ASKPASS" "$@"
  [ -z "$SSH_ASKPASS_PROMPT" ] || exit 1
  stop "${NOTES.foreign} $1"
fi
[ -z "$SSH_ASKPASS_PROMPT" ] || exit 1
case $STATEFUL_SSH_USE:$(printf %s "$1" | LC_ALL=C tr A-Z a-z) in
  "passphrase:enter passphrase"*) exec cat "$STATEFUL_SSH_SECRET_FILE";;
  "password:enter passphrase"*) exit 1;;
  *"new "*password*|*one[-\\ ]time\\ password*|*"otp password"*) ;;
  password:*password:|password:*"password: "|password:*"password for "*)
    [ ! -e "$0.$PPID" ] || stop "${NOTES.askedAgain}"
    : >"$0.$PPID"; echo "${NOTES.sent}" >&2; exec cat "$STATEFUL_SSH_SECRET_FILE";;
esac
printf '%s\\n' "${NOTES.unanswered} $1" >&2; exit 1
`);

/** The variables with which one process gets a secret when it asks. It must be started with `asSecretHolder`. */
export function askpassVariables(secret: string, use: SecretUse, scratch: Scratch): Record<string, string> {
  return {
    SSH_ASKPASS: scratch.program('askpass', SCRIPT),
    SSH_ASKPASS_REQUIRE: 'force',
    DISPLAY: process.env.DISPLAY ?? 'none',
    STATEFUL_SSH_USER_ASKPASS: process.env.SSH_ASKPASS ?? '',
    STATEFUL_SSH_SECRET_FILE: scratch.file(`${secret}\n`),
    STATEFUL_SSH_USE: use,
  };
}

/** Runs `argv` as the one process whose prompts are answered. */
export function asSecretHolder(argv: readonly string[]): string[] {
  return ['/bin/sh', '-c', 'export STATEFUL_SSH_PID=$$; exec "$@"', 'sh', ...argv];
}
