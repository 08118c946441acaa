import { nameInBundle } from '../core/bundle/archive';
import { httpReader } from './rest/read';
import { Fields, filledText, flag, listOf, mapOf, numberWhere, objectOf, Reader, refuse, text } from '../core/readers';
import { CommandSpec, HandlerSpec, OptionsSpec, SecretSpec, SshSpec } from './command';
import { dict, JsonObject, Path } from '../core/json';
import { mapCommandAttributes, OPTIONAL_EVENTS } from './method-table';
import { mapOptions, OptionValue } from './option-table';
import { HANDLER_OVER_SSH, isHandlerOverSsh, NumberRule, PORT_RULE, sshNameFault, variableNameFault } from './options';
import { Settings } from './settings';

function variables<T>(item: Reader<T>): Reader<Record<string, T>> {
  return mapOf(item, (name, path) => {
    const fault = variableNameFault(name);
    if (fault) refuse(path, fault);
  });
}

function number({ holds, expectation }: NumberRule): Reader<number> {
  return numberWhere(holds, expectation);
}

const secret = objectOf<SecretSpec>(
  { environment: filledText, file: filledText, command: (value, path) => command(value, path), provider: filledText },
  ['environment', 'file', 'command', 'provider'],
);

const sshName: Reader<string> = (value, path) => {
  const fault = sshNameFault(text(value, path));
  return fault ? refuse(path, fault) : String(value);
};

const ssh: Reader<SshSpec> = objectOf<SshSpec>({
  host: sshName,
  port: number(PORT_RULE),
  user: sshName,
  private_key: secret,
  password: secret,
  known_hosts: filledText,
  trust_on_first_use: flag,
  bastion: (value, path) => ssh(value, path),
}, ['host']);

function optionReader(value: OptionValue): Reader<unknown> {
  switch (value.kind) {
    case 'text': case 'path': return text;
    case 'texts': return listOf(text);
    case 'flag': return flag;
    case 'number': return number(value.rule);
    case 'numbers': return listOf(number(value.rule));
    case 'environment': return variables(text);
    case 'secrets': return variables(secret);
    case 'ssh': return ssh;
  }
}

const OPTIONS = mapOptions(({ value }) => optionReader(value)) as Fields<OptionsSpec>;

const COMMAND: Fields<CommandSpec> = {
  shell: filledText,
  interpreter: listOf(text, 1),
  exec: listOf(text, 1),
  script: filledText,
  args: listOf(text),
  bundle: filledText,
  ...OPTIONS,
};

function checkBundle(bundle: string, file: string | undefined, path: Path): void {
  if (file === undefined) refuse(path, 'has bundle, which goes only with script or module');
  if (nameInBundle(bundle, file) !== undefined) return;
  refuse(path, `runs ${file}, which is not inside its bundle. Start that path with the bundle's, ${bundle}`);
}

/** A bare string is shell text. */
function program<T extends HandlerSpec>(object: Reader<T>): Reader<HandlerSpec> {
  return (value, path) => {
    if (typeof value === 'string') return { shell: filledText(value, path) };
    const spec = object(value, path);
    if (spec.interpreter && spec.shell === undefined) refuse(path, 'has interpreter, which goes only with shell');
    if (spec.args && spec.script === undefined) refuse(path, 'has args, which go only with script');
    if (spec.bundle !== undefined) checkBundle(spec.bundle, spec.script ?? spec.module, path);
    if (spec.protocol && spec.module !== undefined) refuse(path, 'has protocol, which does not go with module');
    if (spec.methods && (spec.module ?? spec.http ?? spec.id_key)) refuse(path, 'has methods, which go only with a worker');
    if ((spec.protocol === 'universe') !== (spec.id_key !== undefined)) {
      refuse(path, 'needs both id_key and protocol "universe", or neither');
    }
    return spec;
  };
}

export const command: Reader<CommandSpec> = program(objectOf(COMMAND, ['shell', 'exec', 'script']));

const protocol: Reader<HandlerSpec['protocol']> = (value, path) =>
  (value === 'worker' || value === 'universe' ? value : refuse(path, 'must be "worker" or "universe"'));

const optionalEvent: Reader<string> = (value, path) =>
  OPTIONAL_EVENTS.find((event) => event === value) ?? refuse(path, `must be one of ${OPTIONAL_EVENTS.join(', ')}`);

const handler = program(objectOf<HandlerSpec>(
  { module: filledText, ...COMMAND, protocol, methods: listOf(optionalEvent), id_key: filledText, http: httpReader(secret) },
  ['module', 'shell', 'exec', 'script', 'http'],
));

const SETTINGS: Fields<Settings> = {
  ...mapCommandAttributes(() => command),
  wait_until_gone: flag,
  adopt_existing: flag,
  refresh_from_list: flag,
  handler,
  ...OPTIONS,
  replace_on: listOf(text),
  ignore_drift: listOf(text),
  lock_name: filledText,
  sensitive: flag,
  sensitive_outputs: listOf(text),
  sensitive_variables: listOf(text),
  is_file: flag,
  construct: filledText,
};

export const SETTING_NAMES = Object.keys(SETTINGS);

const settings = objectOf(SETTINGS);

/** The settings among a resource's attributes. */
export function readSettings(attributes: JsonObject): Settings {
  const result = settings(dict(SETTING_NAMES.map((name) => [name, attributes[name] ?? null])), []);
  return isHandlerOverSsh(result) ? refuse(['ssh'], HANDLER_OVER_SSH) : result;
}
