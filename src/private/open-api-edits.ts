import { NEEDS_LITERAL, Prop } from './prop';
import { PROPS, refuseIgnored } from './spelling';
import { tokensIn } from './values';
import { EditSelection, readEditOption } from '../../provider/settings/rest/edits';
import type { OpenApiProps } from '../open-api';

/** The props that correct a spec, as a definition file spells them. */
export function readEdits(prop: Prop, props: OpenApiProps): EditSelection {
  const read = <K extends keyof EditSelection>(option: K, name: keyof OpenApiProps, value: unknown = props[name]): EditSelection[K] => {
    if (tokensIn(props[name]).length > 0) prop.at(name).refuse(NEEDS_LITERAL);
    return prop.at(name).attempt(() => readEditOption(option, value, name));
  };
  const overrides = props.overrides && prop.at('overrides').entries(props.overrides).map(([path, override]) => {
    const at = prop.at('overrides').at(path);
    const entries = at.entries(override as Record<string, unknown>).filter(([key]) => PROPS.override.includes(key));
    refuseIgnored(at, override, 'override');
    return [path, Object.fromEntries(entries.map(([key, value]) => [key.replace(/[A-Z]/g, '_$&').toLowerCase(), value]))];
  });
  return {
    overrides: read('overrides', 'overrides', overrides && Object.fromEntries(overrides)),
    overlay_file: read('overlay_file', 'overlayFile'),
    gone_when: read('gone_when', 'goneWhen'),
    gone_text: read('gone_text', 'goneText'),
    read_after_create_seconds: read('read_after_create_seconds', 'readAfterCreateSeconds'),
  };
}
