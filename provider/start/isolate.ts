import { closeSync, openSync } from 'node:fs';
import { orElse } from '../core/or-else';

/**
 * Points file descriptor 1 at standard error, which Terraform logs. After the handshake, Terraform stops reading standard output at the
 * first line of 64 KiB, and whatever writes to it next blocks for ever, be it this process or a child that inherited it.
 */
export function divertStandardOutput(): void {
  const open = (): number => openSync('/dev/fd/2', 'a');
  // Windows has no such file, and Linux cannot open a socket through it.
  const trial = orElse<number | undefined>(undefined, open);
  if (trial === undefined) return;
  closeSync(trial);
  // Node has no dup2, but a new file gets the lowest free descriptor.
  closeSync(1);
  open();
}

/** The variable is meant for some other Node program. A provider's users need not know that it is one too. */
export function checkCertificates(): void {
  delete process.env.NODE_TLS_REJECT_UNAUTHORIZED;
}
