import { posix } from 'node:path';
import { JsonObject } from '../../core/json';
import { Settings } from '../../core/settings';
import { OWN_CODE_OPTIONS } from '../../engine/advice';
import { differences } from '../../engine/compare';
import { STRING } from '../../engine/kinds';
import { MachineNote } from '../../engine/machine-note';
import { openLifecycle, Runner, Target } from '../../engine/open';
import { ReconcilerOptions } from '../../engine/reconciler';
import { GONE } from '../../handlers/handler';

/* A `StatefulFile` is a `stateful_object` whose commands the library writes. Its host and its resolved path identify it. */

const PRINT_DIRECTORY = `case $FILE_PATH in /*) target=$FILE_PATH ;; *) target=./$FILE_PATH ;; esac
directory=$(dirname "$target")
[ -e "$directory" ] || exit 44
cd -P "$directory" && pwd -P`;

/** The options that a `StatefulFile` lacks, which messages must not recommend. */
export const FILE_LACKS = [...OWN_CODE_OPTIONS, '`environment`'];

export function isFile({ environment = {}, replace_on: replaceOn, construct }: Settings): boolean {
  const hasVariables = ['FILE_PATH', 'FILE_HOST', 'FILE_MODE'].every((name) => name in environment);
  return hasVariables && construct !== undefined && replaceOn?.join() === 'path,host,kind';
}

/** Whether this is a file that has all of its outputs. One that was imported has no `id` among them before its first update. */
export function hasFileOutputs(settings: Settings, outputs: JsonObject): boolean {
  return isFile(settings) && ['id', 'mode', 'sha256'].every((key) => key in outputs);
}

export function fileOptions(target: Target, runner: Runner): Partial<ReconcilerOptions> {
  const { ssh, environment: { FILE_PATH: path = '' } = {} } = target.settings;
  let place: Promise<string> | undefined;
  const findPlace = async (): Promise<string> => {
    const settings = { ...target.settings, gone_exit_codes: undefined, on_read: { shell: PRINT_DIRECTORY } };
    const directory = await openLifecycle({ ...target, settings, kind: STRING }, runner).read({ desired: '' });
    return directory === GONE ? `missing ${path}` : String(directory);
  };
  const groups = [JSON.stringify(['file', ssh?.host, ssh && (ssh.port ?? 22), posix.basename(path)])];
  return {
    identify: () => ({ groups, value: '', findPlace: () => place ??= findPlace() }),
    compare: (applied, real) => differences(applied, real, target.settings.ignore_drift),
    takesOverIdentical: isDirectory(target.settings) && ownerNoteOf(target.settings).exists,
  };
}

/**
 * Leaves a note on this machine that the stack has the directory in state. Create normally refuses a directory that exists, because delete
 * would remove everything in it. But a rename or a create-first replacement must take over the stack's own directory, and Terraform does
 * not tell create what is in state.
 */
export function noteOwnership(settings: Settings, isInState: boolean): void {
  if (isFile(settings) && isDirectory(settings)) ownerNoteOf(settings).exists = isInState;
}

function isDirectory({ on_delete: remove }: Settings): boolean {
  return remove?.shell?.startsWith('rm -rf') === true;
}

function ownerNoteOf({ ssh, environment = {} }: Settings): MachineNote {
  const place = [process.cwd(), ssh?.host ?? null, ssh?.user ?? null, String(ssh?.port), posix.normalize(environment.FILE_PATH)];
  return new MachineNote('directory', place);
}
