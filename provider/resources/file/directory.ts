import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { REMOVE_FOREIGN_FILES } from '../../settings/file';
import { isJsonObject, Json } from '../../core/json';
import { Event, Settings } from '../../settings/settings';
import { Attempt, GONE, Handler, HandlerError, Reply, Request } from '../../handlers/handler';

/*
 * The commands of a `StatefulFile` replace or remove a directory as a whole. Released state holds those commands, and another text would
 * plan an update of every file, so the provider checks what is in the directory before it runs them.
 */

/** No name contains two slashes, though one may contain a line break. */
const END_OF_NAME = '//\n';

/** Prints the entries of a directory, or `other` for anything else. */
export const LIST_ENTRIES = `case $FILE_PATH in /*) target=$FILE_PATH ;; *) target=./$FILE_PATH ;; esac
if [ -d "$target" ]; then cd "$target" && find . -exec printf '%s//\\n' {} +
elif [ -e "$target" ] || [ -L "$target" ]; then printf other
else exit 44; fi`;

const MOST_NAMED = 20;

/** What state says about a directory that it has. */
export interface Written {
  readonly sha256: Json;
  /** State from release 0.2.0 may lack them. */
  readonly names?: readonly string[];
}

/**
 * The names in the source, such as `/a/b`, from the index in its update script; see `WRITE_SOURCE` in the library. The script's path is a
 * digest of its content, so it gives either the names that were applied with these settings, or `undefined`.
 */
export function namesInSource({ on_update: { script, args = [] } = {} }: Settings): string[] | undefined {
  if (script === undefined) return [];
  if (!existsSync(script)) return undefined;
  const index = Buffer.alloc(Number(args[1]));
  const file = openSync(script, 'r');
  try {
    readSync(file, index, { position: Number(args[0]) });
  } finally {
    closeSync(file);
  }
  return index.toString().split('\n').slice(1, -1).map((line) => line.slice(line.indexOf('/')));
}

/** Runs a file's commands, unless they would remove something from a directory that they did not write. */
export class DirectoryGuard implements Handler {
  /** The read of `lister` runs `LIST_ENTRIES`. */
  public constructor(
    private readonly commands: Handler,
    private readonly lister: Handler,
    private readonly settings: Settings,
    private readonly written?: Written,
  ) {}

  public can(event: Event): boolean {
    return this.commands.can(event);
  }

  public createsByUpdate(): boolean {
    return true;
  }

  public retries(event: Event): number {
    return this.commands.retries(event);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    const isDirectory = isJsonObject(request.desired) && request.desired.kind === 'directory';
    if (event === 'create') return this.create(request, attempt);
    if (isDirectory && (event === 'update' || event === 'delete')) await this.check(event, request, attempt);
    return this.commands.call(event, request, attempt);
  }

  private async create(request: Request, attempt: Attempt): Promise<Reply> {
    if (await this.list(attempt) === GONE) return this.commands.call('create', request, attempt);
    const real = await this.commands.call('read', request, attempt);
    // Read follows a link, and so takes one that leads nowhere for a free path.
    if (real === GONE) throw refusal(`${this.path} is a link to something that does not exist`, 'Remove the link, or choose another path.');
    // As a create, the script refuses every directory that exists.
    return this.commands.call(digestIn(real ?? null) === digestIn(request.desired) ? 'update' : 'create', request, attempt);
  }

  private async check(event: 'update' | 'delete', request: Request, attempt: Attempt): Promise<void> {
    const { path } = this;
    const listing = await this.list(attempt);
    if (listing === GONE) return;
    if (listing === 'other') throw refusal(`${path} is not a directory, so it is somebody else's`, 'Move it away, then try again.');
    if (this.settings.environment?.[REMOVE_FOREIGN_FILES]) return;

    // Without a list in state, the names in the source count as ours: an update writes them again.
    const known = this.written?.names;
    const own = new Set(known ?? namesInSource(this.settings));
    const names = String(listing).split(END_OF_NAME).map((entry) => entry.slice(1)).filter((name) => name !== '' && !own.has(name));
    if (names.length === 0) return;
    // A directory that is exactly as it was applied, or as it is about to be, holds nothing of anybody else's.
    const real = await this.commands.call('read', request, attempt);
    if (real === GONE || [this.written?.sha256, digestIn(request.desired)].includes(digestIn(real ?? null))) return;

    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
    const list = `${names.sort().slice(0, MOST_NAMED).map((name) => JSON.stringify(name.slice(1))).join(', ')}${more}`;
    const [cause, fix] = known || !this.written
      ? [`holds files that this resource did not write, and ${event} would remove them`, 'Move them out of the directory']
      : ['has changed since an earlier release wrote it, and state does not say which of these files that release wrote',
          'Move out those that you want to keep, remove the rest'];
    throw refusal(`${path} ${cause}: ${list}`, `${fix}, then try again. `
      + `To have them removed, set removeForeignFiles${event === 'delete' ? ' and apply that before you delete it' : ''}.`);
  }

  private list(attempt: Attempt): Promise<Reply> {
    return this.lister.call('read', { desired: '' }, attempt);
  }

  private get path(): string | undefined {
    return this.settings.environment?.FILE_PATH;
  }
}

export function digestIn(value: Json): Json {
  return isJsonObject(value) ? value.sha256 ?? null : null;
}

function refusal(cause: string, fix: string): HandlerError {
  return new HandlerError(cause, { fix: `Nothing was changed. ${fix}`, final: true, notStarted: true });
}
