import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { Command, Handler, Secret, StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { State } from '../testing';

/*
 * A real object is the file `$WORLD/objects/KEY`; `$WORLD/KEY.made` shows that the script's create ran to its end.
 * Where the server chooses IDs, it is `KEY@ID`, so that a second create makes a second object. No key or value is used twice.
 * Every handler prints the secret. A create logs `reported` 30 ms after it has given its ID, which the provider has then had time to see.
 */

const SCRIPT = `#!/bin/sh
id=$KEY
case $KEY in numbered*) id=\${STATEFUL_ID:-$KEY@$$} ;; esac
real="$WORLD/objects/$id"
input=$(cat)
echo "token \${TOKEN:?}" >&2
if [ "$STATEFUL_EVENT" = read ]; then [ -f "$real" ] || exit 44; exec cat "$real"; fi
echo "$STATEFUL_EVENT $KEY $$ $STATEFUL_ID" >> "$WORLD/events"
sleep 0.04
case $STATEFUL_EVENT in
  delete) rm -f "$real" "$WORLD/$KEY.made" ;;
  *) printf %s "$input" > "$WORLD/$KEY" && mv "$WORLD/$KEY" "$real" || exit 1 ;;
esac
[ -z "$REPORTS_ID" ] || [ "$STATEFUL_EVENT" != create ] || printf '{"id":"%s"}' "$id" > "$STATEFUL_OUTPUT"
sleep 0.03
[ -z "$REPORTS_ID" ] || [ "$STATEFUL_EVENT" != create ] || echo "reported $KEY $$ $id" >> "$WORLD/events"
sleep 0.03
[ "$STATEFUL_EVENT" != create ] || : > "$WORLD/$KEY.made"
`;

const MODULE = `import crypto from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
const file = (...parts) => [process.env.WORLD, ...parts].join('/');
const change = (event) => async ({ desired, secrets, id = desired.key + '@' + crypto.randomUUID() }) => {
  console.log('token', secrets.TOKEN);
  fs.appendFileSync(file('events'), [event, desired.key, process.pid].join(' ') + '\\n');
  await sleep(40);
  if (event === 'delete') {
    fs.rmSync(file('objects', id), { force: true });
  } else {
    fs.writeFileSync(file(desired.key), JSON.stringify(desired));
    fs.renameSync(file(desired.key), file('objects', id));
  }
  await sleep(60);
  const log = () => fs.appendFileSync(file('events'), ['reported', desired.key, process.pid, id].join(' ') + '\\n');
  if (event === 'create') setTimeout(log, 30);
  return { id };
};
const read = ({ id }) => fs.existsSync(file('objects', id)) ? JSON.parse(fs.readFileSync(file('objects', id))) : null;
export default { create: change('create'), read, update: change('update'), delete: change('delete') };
`;

export const FILES = { 'object.sh': SCRIPT, 'object.mjs': MODULE };

const NAMES = ['map1', 'map2', 'blind1', 'blind2', 'commands', 'numbered1', 'numbered2', 'module1', 'module2'];
const isObject = (name: string) => !/^(map|blind)/.test(name);
const hasRead = (name: string) => !name.startsWith('blind');

/** A change that has begun, with the process that makes it. */
export interface Change {
  readonly event: string;
  readonly key: string;
  readonly pid: number;
  readonly id?: string;
}

/** What the stack asks for, and what really exists. */
export class World {
  private readonly desired = new Map<string, { key: string; value: string }>();
  private serial = 0;

  public constructor(private readonly directory: string, private readonly random: () => number) {
    fs.mkdirSync(this.file(''), { recursive: true });
    this.clearEvents();
  }

  /** Adds, updates, replaces, removes and drifts objects at random. */
  public change(): void {
    for (const name of NAMES) {
      const [old, dice, value] = [this.desired.get(name), this.random(), `v${++this.serial}`];
      if (!old || dice < 0.2) this.desired.set(name, { key: `${name}-${this.serial}`, value });
      else if (dice < 0.5) this.desired.set(name, { ...old, value });
      else if (dice < 0.65) this.desired.delete(name);
      else if (!hasRead(name) || !this.exists(old.key)) continue;
      else if (dice < 0.75) fs.writeFileSync(this.file(this.objectsOf(old.key)[0]), JSON.stringify({ ...old, value }));
      else if (dice < 0.8) this.remove(this.objectsOf(old.key)[0]);
    }
  }

  /** Edits some of these objects in ways that an update can make. */
  public edit(keys: readonly string[]): void {
    for (const [name, old] of this.desired) {
      if (isObject(name) && keys.includes(old.key) && this.random() < 0.5) this.desired.set(name, { ...old, value: `v${++this.serial}` });
    }
  }

  public wantNothing(): void {
    this.desired.clear();
  }

  public define(stack: TerraformStack): void {
    new StatefulProvider(stack, 'stateful');
    for (const [name, desired] of this.desired) {
      const run = Command.script('object.sh');
      const commands = { onCreate: run, onRead: hasRead(name) ? run : undefined, onUpdate: run, onDelete: run };
      const environment = { KEY: desired.key, REPORTS_ID: isObject(name) ? 'yes' : '' };
      const props = { desired, environment, replaceOn: ['key'], secrets: { TOKEN: Secret.fromEnvironment('SOAK_TOKEN') } };
      if (name.startsWith('module')) new StatefulObject(stack, name, { ...props, handler: Handler.fromModule('object.mjs') });
      else if (isObject(name)) new StatefulObject(stack, name, { ...props, handler: Handler.fromCommands(commands) });
      else new StatefulMap(stack, name, { ...props, ...commands });
    }
  }

  public events(): Change[] {
    const lines = fs.readFileSync(path.join(this.directory, 'events'), 'utf8').split('\n').slice(0, -1);
    return lines.map((line) => line.split(' ')).map(([event, key, pid, id]) => ({ event, key, pid: Number(pid), id }));
  }

  public clearEvents(): void {
    fs.writeFileSync(path.join(this.directory, 'events'), '');
  }

  /** The objects of a create that state does not hold. Without read, an earlier attempt in state does not stand for it. */
  public unrecorded({ key, id }: Change, state: State): string[] {
    const instances = state.resources.filter(({ type }) => /^stateful_(map|object)$/.test(type)).flatMap((resource) => resource.instances);
    return this.objectsOf(key).filter((object) => !instances.some(({ attributes }) => {
      if (object !== key) return attributes.id === object;
      return hasRead(key) ? JSON.stringify(attributes.desired).includes(`"${key}"`) : attributes.id === id;
    }));
  }

  /** Whether nothing shows that the object is ours: it has no read, and no create of it has finished. The contract forbids its delete. */
  public isUnproven(key: string): boolean {
    return !hasRead(key) && !fs.existsSync(this.proof(key));
  }

  /** The objects that are wanted, but missing or wrong. */
  public lost(): string[] {
    const valueOf = (key: string) => (JSON.parse(fs.readFileSync(this.file(this.objectsOf(key)[0]), 'utf8')) as { value: string }).value;
    return [...this.desired.values()].filter(({ key, value }) => !this.exists(key) || valueOf(key) !== value).map(({ key }) => key);
  }

  /** Duplicates too. */
  public unwanted(): string[] {
    const wanted = [...this.desired.values()].map(({ key }) => this.objectsOf(key)[0]);
    return fs.readdirSync(this.file('')).filter((found) => !wanted.includes(found));
  }

  public remove(key: string): void {
    fs.rmSync(this.file(key));
    fs.rmSync(this.proof(key), { force: true });
  }

  private exists(key: string): boolean {
    return this.objectsOf(key).length > 0;
  }

  private objectsOf(key: string): string[] {
    return fs.readdirSync(this.file('')).filter((object) => object.split('@')[0] === key);
  }

  private proof(key: string): string {
    return path.join(this.directory, `${key}.made`);
  }

  private file(key: string): string {
    return path.join(this.directory, 'objects', key);
  }
}
