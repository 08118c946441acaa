import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { TerraformMetaArguments, Token } from 'cdktf';
import { Construct } from 'constructs';
import { Command } from './command';
import { deleteFile, READ_FILE, WRITE_CONTENT } from './private/file/scripts';
import { packSource } from './private/file/source';
import { FILE_PROPS } from './private/object/arguments';
import { Prop } from './private/prop';
import { anySensitive } from './private/sensitive';
import { refuseIgnored } from './private/spelling';
import { computed, isToken } from './private/values';
import { SshOptions } from './ssh';
import { StatefulObject, StatefulObjectProps } from './stateful-object';
import { PRIVATE_MODE, REMOVE_FOREIGN_FILES } from '../provider/settings/file';

/** Properties for `StatefulFile`. */
export interface StatefulFileProps extends TerraformMetaArguments {
  /**
   * The path of the file or directory to write. A relative path starts from the app's directory or, with `ssh`, from the user's home
   * directory. Missing parent directories are created.
   */
  readonly path: string;

  /**
   * The file's text, which may contain tokens. It is stored in state. Set exactly one of `content` and `source`.
   * @default - from `source`
   */
  readonly content?: string;

  /**
   * A local file or directory to copy. Synth reads it, and state stores only its digest and the names in it.
   * @default - from `content`
   */
  readonly source?: string;

  /**
   * The permissions, in octal.
   * @default - '0644'; '0600' if `content` is sensitive; '0755' for a directory
   */
  readonly mode?: string;

  /**
   * Whether to take over a file or directory that is already at `path` with other content or another mode. It is then overwritten, and
   * deleted with this construct. Without this, the apply is refused.
   * @default false
   */
  readonly adoptExisting?: boolean;

  /**
   * Whether the repair and the delete of a directory also remove files that others have put in it. Without this, they fail and name those
   * files.
   * @default false
   */
  readonly removeForeignFiles?: boolean;

  /**
   * The host on which to write the file, over SSH.
   * @default - this machine
   */
  readonly ssh?: SshOptions;

  /**
   * The time limit for each operation, in seconds, including any wait for the host to become reachable.
   * @default 1200
   */
  readonly timeoutSeconds?: number;
}

/**
 * Manages a file or directory, on this machine or on another host. It is written under a temporary name and then renamed, repaired when it
 * drifts, and deleted when the construct is removed.
 */
export class StatefulFile extends StatefulObject {
  public constructor(scope: Construct, id: string, props: StatefulFileProps) {
    // `Command.script` takes a file, and has read it when the constructor returns.
    const scratch = props?.source === undefined ? '' : fs.mkdtempSync(path.join(os.tmpdir(), 'cdktf-stateful-'));
    const cleanUp = (): void => void (scratch && fs.rmSync(scratch, { recursive: true }));
    let objectProps: StatefulObjectProps;
    try {
      objectProps = asObject(new Prop(scope, '', `${scope.node.path}/${id}`), props ?? {}, scratch);
    } catch (error) {
      cleanUp();
      throw error;
    }
    FILE_PROPS.add(objectProps);
    super(scope, id, objectProps);
    cleanUp();
  }
}

function asObject(prop: Prop, props: StatefulFileProps, scratch: string): StatefulObjectProps {
  refuseIgnored(prop, props, 'StatefulFile');
  const { path: given, content, source, mode: givenMode, removeForeignFiles, ...rest } = props;
  const target = isToken(given) ? given : checkTarget(prop.at('path'), prop.at('path')[props.ssh ? 'filledText' : 'path'](given ?? ''));
  if ((content === undefined) === (source === undefined)) prop.refuse('needs exactly one of content and source.');
  if (typeof source === 'string' && !props.ssh && !isToken(target) && overlap(source, target)) {
    prop.at('path').refuse('overlaps source, which writing or deleting it would change. Choose a path elsewhere.');
  }
  const { isDirectory, write, value } =
    source === undefined ? fromContent(prop.at('content'), content) : fromSource(prop.at('source'), source, scratch);
  if (givenMode !== undefined && (typeof givenMode !== 'string' || !/^[0-7]{3,4}$/.test(givenMode))) {
    prop.at('mode').refuse('must be literal octal text, such as \'0644\'.');
  }
  const mode = (givenMode ?? (isDirectory ? '755' : '644')).padStart(4, '0');
  if (mode[1] < (isDirectory ? '7' : '4')) {
    prop.at('mode').refuse(`locks the owner out of reading or deleting it. Give the owner ${isDirectory ? '7' : 'at least 4'}.`);
  }
  if (removeForeignFiles !== undefined && typeof removeForeignFiles !== 'boolean') {
    prop.at('removeForeignFiles').refuse('must be a literal true or false.');
  }
  // Only Terraform knows whether a token is sensitive.
  const modeOr = (ifSensitive: string): string => (givenMode === undefined && isToken(content)
    ? Token.asString(computed((embed) => `${anySensitive(embed(content))} ? "${ifSensitive}" : "${mode}"`))
    : mode);

  const place = { path: target, host: props.ssh?.host ?? null, kind: isDirectory ? 'directory' : 'file' };
  return {
    ...rest,
    desired: { ...value, ...place, mode: modeOr('0600') },
    replaceOn: Object.keys(place),
    ignoreDrift: [...Object.keys(place), 'content_base64'],
    environment: {
      FILE_PATH: target,
      FILE_HOST: props.ssh?.host ?? '',
      FILE_MODE: modeOr(PRIVATE_MODE),
      ...isDirectory && removeForeignFiles && { [REMOVE_FOREIGN_FILES]: 'true' },
    },
    onUpdate: write,
    onRead: Command.shell(READ_FILE),
    onDelete: Command.shell(deleteFile(isDirectory)),
  };
}

interface Contents {
  readonly isDirectory: boolean;
  readonly write: Command;
  readonly value: object;
}

function fromContent(prop: Prop, content: unknown): Contents {
  if (typeof content !== 'string') prop.refuse('must be a string. For binary data, use source.');
  const value = {
    // Marked, so that a plan does not print it.
    content_base64: computed((embed) => `sensitive(base64encode(${embed(content)}))`),
    sha256: computed((embed) => `sha256(${embed(content)})`),
  };
  return { isDirectory: false, write: Command.shell(WRITE_CONTENT), value };
}

/** The source's bytes are packed into the update script, because state keeps no copy of that script. */
function fromSource(prop: Prop, source: string, scratch: string): Contents {
  if (isToken(source)) prop.refuse('holds a token, but the source is read at synth. Give a literal path, or use content.');
  const { isDirectory, sha256, script, args } = prop.attempt(() => packSource(prop.filledText(source)));
  const file = path.join(scratch, 'write.sh');
  fs.writeFileSync(file, script);
  return { isDirectory, write: Command.script(file, { args }), value: { sha256 } };
}

function overlap(...paths: [string, string]): boolean {
  const [one, other] = paths.map((each) => path.join(path.resolve(each), path.sep));
  return one.startsWith(other) || other.startsWith(one);
}

function checkTarget(prop: Prop, target: string): string {
  const bare = target.replace(/\/+$/, '');
  if (bare.startsWith('~')) prop.refuse('starts with ~, which only a shell expands. With ssh, a relative path is from the home directory.');
  return /(^|\/)\.{0,2}$/.test(bare) ? prop.refuse(`is "${target}", which delete would remove. Name a file or directory in it.`) : bare;
}
