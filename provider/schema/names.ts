/** Terraform's meta-arguments, and the attributes that every typed resource has. */
const RESERVED = [
  'connection', 'count', 'depends_on', 'dynamic', 'for_each', 'lifecycle', 'locals', 'provider', 'provisioner', '_',
  'id', 'memo', 'construct', 'write_only', 'write_only_version',
];

/** `userID` and `user-id` give `user_id`. */
export function snakeCase(name: string): string {
  const words = name.normalize('NFD').replace(/\p{Mark}/gu, '')
    .replace(/([a-z0-9])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$2_')
    .toLowerCase().match(/[a-z0-9]+/g) ?? ['property'];
  return words.join('_').replace(/^\d/, '_$&');
}

/**
 * The attribute for each property of one object. A name that is taken gets an underscore at its end, until it is free.
 * A property that is in snake case already chooses first, then the others in the order of their names.
 */
export function attributeNames(properties: readonly string[], isTopLevel: boolean): Map<string, string> {
  const taken = new Set(isTopLevel ? RESERVED : []);
  const isSnake = (name: string): boolean => snakeCase(name) === name;
  const ordered = [...properties.filter(isSnake), ...properties.filter((name) => !isSnake(name)).sort()];
  return new Map(ordered.map((name) => {
    let attribute = snakeCase(name);
    while (taken.has(attribute)) attribute += '_';
    taken.add(attribute);
    return [name, attribute];
  }));
}
