import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { Command, Handler, Secret, StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { State } from '../testing';

/*
 * A real object is the file `$WORLD/objects/KEY`; `$WORLD/KEY.made` shows that the script's create ran to its end.
 * No key or value is used twice. Every handler prints the secret.
 */

const SCRIPT = `#!/bin/sh
real="$WORLD/objects/$KEY"
input=$(cat)
echo "token \${TOKEN:?}" >&2
if [ "$STATEFUL_EVENT" = read ]; then [ -f "$real" ] || exit 44; exec cat "$real"; fi
echo "$STATEFUL_EVENT $KEY $$ $STATEFUL_ID" >> "$WORLD/events"
sleep 0.04
case $STATEFUL_EVENT in
  delete) rm -f "$real" "$WORLD/$KEY.made" ;;
  *) printf %s "$input" > "$WORLD/$KEY" && mv "$WORLD/$KEY" "$real" || exit 1 ;;
esac
[ -z "$REPORTS_ID" ] || [ "$STATEFUL_EVENT" != create ] || printf '{"id":"%s"}' "$KEY" > "$STATEFUL_OUTPUT"
sleep 0.06
[ "$STATEFUL_EVENT" != create ] || : > "$WORLD/$KEY.made"
`;

const MODULE = `import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
const file = (...parts) => [process.env.WORLD, ...parts].join('/');
const change = (event) => async ({ desired, secrets }) => {
  console.log('token', secrets.TOKEN);
  fs.appendFileSync(file('events'), [event, desired.key, process.pid].join(' ') + '\\n');
  await sleep(40);
  if (event === 'delete') {
    fs.rmSync(file('objects', desired.key), { force: true });
  } else {
    fs.writeFileSync(file(desired.key), JSON.stringify(desired));
    fs.renameSync(file(desired.key), file('objects', desired.key));
  }
  await sleep(60);
  return { id: desired.key };
};
const read = ({ desired: { key } }) => fs.existsSync(file('objects', key)) ? JSON.parse(fs.readFileSync(file('objects', key))) : null;
export default { create: change('create'), read, update: change('update'), delete: change('delete') };
`;

export const FILES = { 'object.sh': SCRIPT, 'object.mjs': MODULE };

const NAMES = ['map1', 'map2', 'blind1', 'blind2', 'commands', 'module'];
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
      else if (dice < 0.75) fs.writeFileSync(this.file(old.key), JSON.stringify({ ...old, value }));
      else if (dice < 0.8) this.remove(old.key);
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
      const environment = { KEY: desired.key, REPORTS_ID: name === 'commands' ? 'yes' : '' };
      const props = { desired, environment, replaceOn: ['key'], secrets: { TOKEN: Secret.fromEnvironment('SOAK_TOKEN') } };
      if (name === 'module') new StatefulObject(stack, name, { ...props, handler: Handler.fromModule('object.mjs') });
      else if (name === 'commands') new StatefulObject(stack, name, { ...props, handler: Handler.fromCommands(commands) });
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

  /** Whether a create made an object that state does not hold. Without read, an earlier attempt in state does not stand for it. */
  public isUnrecorded({ key, id }: Change, state: State): boolean {
    const instances = state.resources.filter(({ type }) => /^stateful_(map|object)$/.test(type)).flatMap((resource) => resource.instances);
    return this.exists(key) && !instances.some(({ attributes }) => {
      return hasRead(key) ? JSON.stringify(attributes.desired).includes(`"${key}"`) : attributes.id === id;
    });
  }

  /** Whether nothing shows that the object is ours: it has no read, and no create of it has finished. The contract forbids its delete. */
  public isUnproven(key: string): boolean {
    return !hasRead(key) && !fs.existsSync(this.proof(key));
  }

  /** The objects that are wanted, but missing or wrong. */
  public lost(): string[] {
    const valueOf = (key: string) => (JSON.parse(fs.readFileSync(this.file(key), 'utf8')) as { value: string }).value;
    return [...this.desired.values()].filter(({ key, value }) => !this.exists(key) || valueOf(key) !== value).map(({ key }) => key);
  }

  public unwanted(): string[] {
    return fs.readdirSync(this.file('')).filter((found) => ![...this.desired.values()].some(({ key }) => key === found));
  }

  public remove(key: string): void {
    fs.rmSync(this.file(key));
    fs.rmSync(this.proof(key), { force: true });
  }

  private exists(key: string): boolean {
    return fs.existsSync(this.file(key));
  }

  private proof(key: string): string {
    return path.join(this.directory, `${key}.made`);
  }

  private file(key: string): string {
    return path.join(this.directory, 'objects', key);
  }
}
