import { readFile } from 'node:fs/promises';
import { askpassVariables, asSecretHolder } from './askpass';
import { runOpenSsh } from './openssh';
import { UserConfig } from './user-config';
import { Scratch } from '../scratch';

/** Whether `password` is a passphrase: `privateKey` is encrypted, or it unlocks a key file that `ssh` would use. */
export async function isPassphrase(
  password: string,
  privateKey: string | undefined,
  config: UserConfig,
  signal: AbortSignal,
): Promise<boolean> {
  if (privateKey !== undefined && isEncrypted(privateKey)) return true;
  const scratch = new Scratch();
  try {
    for (const file of config.all('IdentityFile')) {
      // `ssh` too passes over a key that it cannot find or read.
      const key = await (async () => readFile(config.expand(file), 'utf8'))().catch(() => '');
      if (!isEncrypted(key)) continue;
      const argv = asSecretHolder(['ssh-keygen', '-y', '-f', scratch.file(key)]);
      if ((await runOpenSsh(argv, askpassVariables(password, 'passphrase', scratch), signal)).succeeded) return true;
    }
    return false;
  } finally {
    scratch.remove();
  }
}

/** OpenSSH's own format starts with the name of its cipher (PROTOCOL.key). The PEM formats say so in a header. */
function isEncrypted(key: string): boolean {
  const body = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)/.exec(key)?.[1];
  if (body === undefined) return /BEGIN ENCRYPTED|Proc-Type: *4, *ENCRYPTED|^Encryption: (?!none)/m.test(key);
  return !Buffer.from(body, 'base64').toString('latin1').startsWith('openssh-key-v1\0\0\0\0\x04none');
}
