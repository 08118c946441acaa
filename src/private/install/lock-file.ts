/*
 * The cdktf CLI runs `terraform providers lock` whenever the lock file lacks a matching entry for any required provider. That command
 * ignores mirrors, so it would ask a registry for our provider, and fail.
 *
 * The CLI's parser also reads entries inside comments, and lets a later entry win. So we end the file with a comment of "hints", which
 * tells the CLI that every provider is locked. Terraform ignores the comment, and locks the providers at `init` as usual. The real entries
 * of other providers are never changed.
 */
import { PROVIDER_SOURCE } from '../../../provider/install/mirror';
import { satisfies } from './version-constraint';

/** An entry of `required_providers`. */
export interface Requirement {
  readonly source: string;
  readonly version?: string;
}

const TERRAFORM_REGISTRY = 'registry.terraform.io';
const OPENTOFU_REGISTRY = 'registry.opentofu.org';
const HINTS_START = '/* Written by cdktf-stateful for the cdktf CLI, which reads comments. Terraform ignores it.';
const HINTS = /^\/\* Written by cdktf-stateful[\s\S]*?^\*\/\s*/gm;
const ENTRY = /^provider "([^"]+)" \{[\s\S]*?^\}\s*/gm;

/**
 * The version constraint for our provider. The stack's own mirror has exactly this version, so an upper bound is enough to select it.
 * Unlike an exact version, an upper bound also allows 0.0.0, which the cdktf CLI checks for.
 */
export function versionCeiling(version: string): string {
  return `<= ${version}`;
}

/** The text of a lock file, with our provider locked to `version` and with hints for the cdktf CLI. */
export function updateLockFile(text: string, version: string, requirements: readonly Requirement[], hashes?: readonly string[]): string {
  const locked = new Map<string, string | undefined>();
  let isCurrent = false;
  const kept = text.replace(HINTS, '').replace(ENTRY, (entry: string, source: string) => {
    locked.set(source, /^\s*version\s*=\s*"(.*)"/m.exec(entry)?.[1]);
    if (source !== PROVIDER_SOURCE) return entry;
    // Keep a current entry unchanged: `init` may have added hashes, and a saved plan needs the lock file that it was made with.
    isCurrent = locked.get(source) === version && (hashes ?? []).every((hash) => entry.includes(`"${hash}"`));
    return isCurrent ? entry : '';
  });
  // Unless hashes are given, a new entry has none: `init` adds them.
  const listed = hashes ? `  hashes = [\n${hashes.map((hash) => `    "${hash}",\n`).join('')}  ]\n` : '';
  const ours = isCurrent
    ? ''
    : `provider "${PROVIDER_SOURCE}" {\n  version     = "${version}"\n  constraints = "${versionCeiling(version)}"\n${listed}}`;
  const hints = hintsFor(requirements.filter(({ source }) => source !== PROVIDER_SOURCE), locked);
  return `${[kept.trim(), ours, hints].filter((part) => part !== '').join('\n\n')}\n`;
}

function hintsFor(requirements: readonly Requirement[], locked: ReadonlyMap<string, string | undefined>): string {
  const outdated = requirements.filter(({ source, version }) => [TERRAFORM_REGISTRY, OPENTOFU_REGISTRY].some((registry) => {
    const lockedVersion = locked.get(fullSource(source, registry).toLowerCase());
    return lockedVersion !== undefined && version !== undefined && !satisfies(lockedVersion, version);
  }));

  // The CLI runs `init -upgrade` when any entry does not match, but looks entries up by their full source only.
  // So an entry that matches nothing, under the short name of any required provider, asks for the upgrade alone.
  const sources = requirements.map(({ source }) => fullSource(source, TERRAFORM_REGISTRY));
  const shortName = sources.find((source) => source.startsWith(`${TERRAFORM_REGISTRY}/`))?.slice(TERRAFORM_REGISTRY.length + 1);
  if (outdated.length > 0 && !shortName) {
    return '';
  }
  const upgrade = shortName && outdated.length > 0 ? [hint(shortName, '< 0.0.0')] : [];
  // Our provider needs a hint too: `init` copies a module's minimum version into the real entry, which then rejects 0.0.0.
  return [HINTS_START, ...[PROVIDER_SOURCE, ...sources].map((source) => hint(source, '>= 0.0.0')), ...upgrade, '*/'].join('\n');
}

function hint(source: string, constraints: string): string {
  return `provider "${source}" {\n  constraints = "${constraints}"\n}`;
}

function fullSource(source: string, registry: string): string {
  const parts = source.split('/');
  return [...[registry, 'hashicorp'].slice(0, Math.max(3 - parts.length, 0)), ...parts].join('/');
}
