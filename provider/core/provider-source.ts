const HOST = /^([a-z\d]([a-z\d-]*[a-z\d])?\.)*[a-z\d]([a-z\d-]*[a-z\d])?(:(?<port>\d+))?$/;
const PART = /^[a-z\d]+(-[a-z\d]+)*$/;
const MAX_PORT = 65535;

/** Why Terraform or OpenTofu would refuse a provider's address, as the rest of a sentence about it. The host may be left out. */
export function sourceFault(source: string): string | undefined {
  const [name, namespace, host, ...more] = source.split('/').reverse() as [string, ...(string | undefined)[]];
  const hostMatch = HOST.exec(host ?? 'registry');
  if (namespace === undefined || more.length > 0 || /[A-Z]/.test(source) || !hostMatch || Number(hostMatch.groups?.port) > MAX_PORT) {
    return 'must be HOST/NAMESPACE/NAME in lower case, such as example.com/acme/notes.';
  }
  const wrong = [namespace, name].find((part) => !PART.test(part));
  if (wrong !== undefined) return `has the part "${wrong}", which must be letters and digits, with only single dashes between them.`;
  if (!/^[a-z]/.test(name)) return `has the name "${name}", which must start with a letter, as the names of its resource types do.`;
  const [prefix] = /^(terraform|opentofu)-(provider-)?/.exec(name) ?? [];
  return prefix && `has a name that starts with "${prefix}", which is reserved. Use the name "${name.slice(prefix.length)}".`;
}
