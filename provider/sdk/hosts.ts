import { CODE_ATTRIBUTES, Settings } from '../core/settings';
import { Call } from '../protocol/provider';

function hostOf(settings: Settings): string | undefined {
  const own = CODE_ATTRIBUTES.map((name) => settings[name]?.ssh).find(Boolean);
  return (settings.on_delete?.ssh ?? settings.ssh ?? own)?.host;
}

/** `after` must be wholly known. */
export function warnOfNewHost(name: string, before: Settings, after: Settings, call: Call): void {
  const [old, next] = [before, after].map((settings) => hostOf(settings) ?? 'this machine');
  if (old === next) return;
  call.warn(
    `${name}: ssh.host changes, and nothing is deleted on the old host`,
    `Its commands ran on ${old}, and will now run on ${next}. If that is another machine, the object stays behind on the first. `
    + 'To have it deleted there, put the host in desired too, and list that key in replaceOn.',
  );
}
