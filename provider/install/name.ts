import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { PROVIDER_NAME } from './mirror';
import { withPrefixes } from '../core/lazy';

const EXECUTABLE = /^terraform-provider-([^_.]+)/;

/** The name that the provider was installed under. */
export function installedName(program = process.argv[1], platform = process.platform): string {
  // On Windows, Terraform starts a launcher that lies beside the program.
  const files = platform === 'win32' ? readdirSync(dirname(program)) : [basename(program)];
  return files.map((file) => EXECUTABLE.exec(file)?.[1]).find(Boolean) ?? PROVIDER_NAME;
}

export function providerName(): string {
  return process.env.TERRAFORM_UNIVERSE_PROVIDERNAME || installedName();
}

/**
 * Puts the provider's name before each key, as Terraform infers a type's provider from its prefix.
 * `TERRAFORM_UNIVERSE_PROVIDERNAME` renames every copy of the provider in a run, so the installed name must keep working too.
 */
export function prefixed<T>(types: Readonly<Record<string, T>>): Record<string, T> {
  return withPrefixes([`${installedName()}_`, `${providerName()}_`], types);
}
