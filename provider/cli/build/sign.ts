import { spawnSync } from 'node:child_process';

/** OpenPGP's numbers for RSA, RSA that only signs, and DSA. */
const ACCEPTED_ALGORITHMS = ['1', '3', '17'];

/** The binary detached signature that registries take, made by the user's own `gpg`. */
export function detachedSignature(content: Buffer, key: string): Buffer {
  const args = ['--batch', '--no-armor', '--status-fd=2', `--local-user=${key}`, '--output=-', '--detach-sign'];
  const { error, status, stdout, stderr } = spawnSync('gpg', args, { input: content });
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
    throw new Error('--sign needs gpg, which is not on the PATH. Install GnuPG.');
  }
  const printed = String(stderr ?? error?.message);
  const algorithm = /^\[GNUPG:\] SIG_CREATED D (\d+) /m.exec(printed)?.[1];
  if (status !== 0 || algorithm === undefined) {
    const reason = printed.replace(/^\[GNUPG:\].*\n/gm, '').trim();
    throw new Error(`gpg could not sign with the key "${key}". \`gpg --list-secret-keys\` shows the keys that it has.\n${reason}`);
  }
  if (!ACCEPTED_ALGORITHMS.includes(algorithm)) {
    throw new Error(`The key "${key}" is neither RSA nor DSA, so the Terraform Registry would refuse it. `
      + 'Make one with `gpg --quick-generate-key NAME rsa4096`.');
  }
  return stdout;
}
