/** The bare name, and the types that the user lists in the environment. */
export function universeTypeNames(name: string): string[] {
  const variable = `TERRAFORM_${name.toUpperCase()}_RESOURCETYPES`;
  // A shell cannot export a name with a dash in it.
  const listed = process.env[variable] ?? process.env[variable.replaceAll('-', '_')] ?? '';
  return [name, ...(listed.match(/\S+/g) ?? []).map((word) => (word.startsWith(`${name}_`) ? word : `${name}_${word}`))];
}
