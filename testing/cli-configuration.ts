import * as fs from 'node:fs';
import * as path from 'node:path';

/**
 * A Terraform CLI configuration under which the providers in the `tested` mirrors come from nowhere else, so that a test never runs an
 * installed or published copy in their place. Other providers come from the `implied` mirrors, or else from their registries.
 */
export function cliConfiguration(tested: readonly string[], implied: readonly string[]): string {
  const own = tested.flatMap(addressesIn);
  const others = implied.filter((mirror) => fs.existsSync(mirror));
  const list = (addresses: readonly string[]): string => `[${[...new Set(addresses)].map(quoted).join(', ')}]`;
  return [
    'provider_installation {',
    ...tested.map((mirror) => `  filesystem_mirror {\n    path = ${quoted(mirror)}\n  }`),
    ...others.map((mirror) => `  filesystem_mirror {\n    path = ${quoted(mirror)}\n    exclude = ${list(own)}\n  }`),
    `  direct {\n    exclude = ${list([...own, ...others.flatMap(addressesIn)])}\n  }`,
    '}\n',
  ].join('\n');
}

/** A mirror has a directory HOST/NAMESPACE/TYPE for each provider. */
function addressesIn(mirror: string): string[] {
  const below = (parent: string): string[] => fs.readdirSync(path.join(mirror, parent), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => path.posix.join(parent, name));
  // Terraform refuses the whole configuration if one address is malformed.
  return below('').flatMap(below).flatMap(below).filter((address) => /^[a-z0-9][a-z0-9.:-]*(\/[a-z0-9]+(-[a-z0-9]+)*){2}$/i.test(address));
}

function quoted(text: string): string {
  return JSON.stringify(text).replaceAll('${', '\\u0024{');
}
