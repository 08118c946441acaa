import { basename } from 'node:path';
import { DefinedType } from './definitions';
import { StoredSettings, TypeSettings } from './stored-settings';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, equalJson, JsonObject } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { CODE_ATTRIBUTES, filesOf } from '../../settings/settings';
import { CodeFiles, shortDigest } from '../../handlers/code-files';
import { Call } from '../../protocol/provider';

/**
 * Tells a reviewer that the code of a type has changed. No attribute can: an edited file plans no change, and an edited command or
 * option changes only `memo`. Each warning is given once for the type, however many resources it has.
 */
export class CodeChanges {
  private readonly given = new Set<string>();
  private digests?: JsonObject;

  public constructor(private readonly type: DefinedType, private readonly settings: TypeSettings) {}

  /** The digests of the type's scripts and modules, by file name. It is `undefined` if there are none, or they cannot be read. */
  public get current(): JsonObject | undefined {
    if (this.type.isBuilt) return undefined;
    try {
      this.digests ??= this.readDigests();
    } catch (error) {
      // Whatever has to run the code reports the cause.
      if (!(error instanceof DiagnosticError)) throw error;
    }
    return this.digests && Object.keys(this.digests).length > 0 ? this.digests : undefined;
  }

  /** `stored` has the digests from the last apply. State that has none gains them without a warning. */
  public warnOfFiles(stored: JsonObject | undefined, call: Call): void {
    const { current } = this;
    if (!stored || !current) return;
    const names = changedKeys(stored, current);
    if (names.length === 0) return;
    const lines = names.map((name) => `  ${name}: ${String(stored[name] ?? '(none)')} -> ${String(current[name] ?? '(none)')}`);
    const consequence = 'Resources of the type use the new code at once, for read and delete too. The edit alone plans no change.';
    this.warnOnce(`The code of the type "${this.type.name}" has changed`, `${lines.join('\n')}\n\n${consequence}`, call);
  }

  /** It names the settings and does not quote them, because they may hold a credential. */
  public warnOfSettings(stored: StoredSettings | undefined, call: Call): void {
    const current = this.settings.stored;
    if (!stored || !current) return;
    const names = changedKeys(stored.settings ?? dict(), current.settings ?? dict());
    const lines = [...names, ...stored.creation === current.creation ? [] : ['the options, or the text of create or update']];
    this.warnOnce(
      `The settings of the type "${this.type.name}" have changed`,
      `${lines.map((line) => `  changed: ${line}`).join('\n')}\n\nEach resource of the type records this change in its memo attribute. `
      + 'Recording it runs no create, update or delete.',
      call,
    );
  }

  private readDigests(): JsonObject {
    const settings = this.settings.current();
    const files = new CodeFiles({}, this.type.directory);
    const byName = new Map<string, Set<string>>();
    for (const code of [settings, ...CODE_ATTRIBUTES.map((name) => settings[name])].flatMap(filesOf)) {
      const name = basename(code.script ?? code.path);
      byName.set(name, (byName.get(name) ?? new Set<string>()).add(files.load(code).sha256));
    }
    // Different files with the same name share one digest.
    return dict([...byName].map(([name, [first, ...rest]]) => [name, shortDigest(rest.length > 0 ? hashOf([first, ...rest]) : first)]));
  }

  private warnOnce(summary: string, detail: string, call: Call): void {
    if (!this.given.has(detail)) call.warn(summary, detail);
    this.given.add(detail);
  }
}

function changedKeys(before: JsonObject, after: JsonObject): string[] {
  return Object.keys({ ...before, ...after }).filter((key) => !equalJson(before[key] ?? null, after[key] ?? null)).sort();
}
