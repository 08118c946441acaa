import { restOperations } from './handlers';
import { Attributes, ManifestEntry, REPEATED_FILE, TOKEN_PLACEHOLDER, TYPES_FILE, UNKNOWN, Value, writeLocation } from './internals';
import { hasOwnType, Key, KEYS, Setup, Values } from './setup';
import { Block, Configuration } from './terraform';
import { World } from './world';

/**
 * `twin` is a second block with the default one's arguments, and `near` has one more variable, which changes nothing. `far` reaches
 * another region, which has IDs and names of its own.
 */
export type Alias = 'default' | 'twin' | 'near' | 'far';

/** A resource as its user has written it. */
export interface Declared {
  address: string;
  alias: Alias;
  readonly values: Values;
  ignored: 'all' | readonly Key[];
  createFirst: boolean;
  /** Its size comes from another resource, and is not known until apply. */
  sizeIsUnknown?: boolean;
}

/** One program, which is synthesized for each stage. */
export interface App {
  readonly resources: Declared[];
  codeVersion: number;
  /** The commands have a variable that changes nothing. */
  hasSpareVariable?: boolean;
}

export interface Synthesized extends Configuration {
  /** By path. */
  readonly files: Readonly<Record<string, string>>;
  readonly manifest: ReadonlyMap<string, ManifestEntry>;
}

type Code = Record<string, Value>;

const TYPE_NAMES = {
  object: 'stateful_object', file: 'stateful_object', map: 'stateful_map',
  typed: 'stateful_thing', REST: 'stateful_thing', built: 'built_thing',
};

export function schemaOf({ api }: Setup): object {
  const properties = KEYS.map((key) => [key, { 'type': 'string', 'x-replace': api.replaceOn.includes(key) }]);
  return { type: 'object', required: ['name'], properties: Object.fromEntries(properties) };
}

/** What the library writes for a stage, or what a user writes in plain HCL. */
export function synth(app: App, stage: string, setup: Setup, world: World): Synthesized {
  const { kind, api, placeIn, language } = setup;
  const type = TYPE_NAMES[kind];
  const located = (name: string, address = `${type}.${name}`): Code =>
    (language === 'CDKTF' ? { construct: writeLocation(`app/${name}`, address) } : {});
  const code = codeFor(app, stage, setup, world);
  const manifest = new Map<string, ManifestEntry>();
  const files: Record<string, string> = { [TYPES_FILE]: '{"types":{}}' };
  if (language === 'CDKTF') {
    files[REPEATED_FILE] = JSON.stringify(Object.fromEntries(app.resources.map(({ address }) => [`${type}.${address}`, false])));
  }
  if (placeIn === 'the path of a script') files[`${stage}/thing.sh`] = `script v${app.codeVersion} ${stage}`;

  const hasToken = placeIn === 'a Terraform value';
  // Synth moves all of a type's settings into the provider block. A user moves only the one that needs it.
  const inProviderBlock = Object.fromEntries(Object.entries(hasToken ? code : {})
    .filter(([name]) => language === 'CDKTF' || name === 'environment' || name === 'handler'));
  if (kind === 'typed' || kind === 'REST') {
    const withToken = { ...codeFor(app, TOKEN_PLACEHOLDER, setup, world), ...located('thing', type) };
    if (hasToken) manifest.set(type, { addresses: [type], settings: withToken });
    const literal = Object.entries(code).filter(([name]) => !(name in inProviderBlock));
    const thing = { ...Object.fromEntries(literal), ...located('thing', type), schema: schemaOf(setup) };
    files[TYPES_FILE] = JSON.stringify({ types: { thing } });
  }

  const argumentsOf = (address: string, values: Record<Key, Value>): Attributes => {
    if (hasOwnType(setup)) return { ...values, ...located(address) };
    const own = kind === 'file' ? fileArguments(values, stage, setup) : { ...code, replace_on: [...api.replaceOn], desired: values };
    return { ...own, ...located(address) };
  };
  const blocks = app.resources.map(({ address, alias, values, ignored, createFirst, sizeIsUnknown }): Block => {
    const config = argumentsOf(address, { ...values });
    const { desired: _desired, ...settings } = config;
    if (!hasOwnType(setup)) manifest.set(`${type}.${address}`, { addresses: [`${type}.${address}`], settings, isRepeated: false });
    return {
      address,
      alias,
      config,
      configInPlan: sizeIsUnknown ? argumentsOf(address, { ...values, size: UNKNOWN }) : undefined,
      ignoreChanges: ignored === 'all' ? ignored : ignored.map((key) => (hasOwnType(setup) ? [key] : ['desired', key])),
      createFirst,
    };
  });

  const providerBlock = (alias: string): Attributes => {
    if (kind === 'built') return { stage: placeIn === 'the provider block' ? stage : null, region: alias === 'far' ? alias : null };
    const environment = {
      ...placeIn === 'the provider\'s environment' && { STAGE: stage },
      ...alias === 'near' && { SPARE: alias },
      ...alias === 'far' && { REGION: alias },
    };
    return { environment, types: hasToken ? { thing: inProviderBlock } : null };
  };
  return { type, blocks, providerBlock, files, manifest: language === 'CDKTF' ? manifest : new Map() };
}

function codeFor({ codeVersion, hasSpareVariable }: App, stage: string, { kind, placeIn, api }: Setup, world: World): Code {
  if (kind === 'REST') {
    const url = stage === TOKEN_PLACEHOLDER ? stage : `https://${stage}.invalid`;
    return { handler: { http: { ...restOperations(world, api), base_url: url } } };
  }
  const command = (event: string): Code => (placeIn === 'the path of a script'
    ? { script: `${stage}/thing.sh` }
    : { shell: `${event} v${codeVersion}${placeIn === 'the text' ? ` ${stage}` : ''}` });
  const events = ['create', 'read', 'update', 'delete'].filter((event) => event !== api.lacks);
  const hasVariable = placeIn === 'a variable' || placeIn === 'a Terraform value'
    || (placeIn === 'a variable that only prod has' && stage === 'prod');
  return {
    ...Object.fromEntries(events.map((event) => [`on_${event}`, command(event)])),
    ...api.adopts && { adopt_existing: true },
    ...(hasVariable || hasSpareVariable) && { environment: { ...hasVariable && { STAGE: stage }, ...hasSpareVariable && { SPARE: '1' } } },
    ...placeIn === 'the SSH host' && { ssh: { host: stage } },
  };
}

/** As `StatefulFile` writes them. The world stands in for its scripts. */
function fileArguments({ name, zone, size }: Record<Key, Value>, stage: string, { placeIn }: Setup): Code {
  const host = placeIn === 'the SSH host' ? stage : null;
  const path = `/${host ? 'srv' : stage}/${String(zone)}/${String(name)}`;
  return {
    desired: { content_base64: size, sha256: size, path, host, kind: 'file', mode: '0644' },
    is_file: true,
    replace_on: ['path', 'host', 'kind'],
    ignore_drift: ['path', 'host', 'kind', 'content_base64'],
    environment: { FILE_PATH: path, FILE_HOST: host ?? '', FILE_MODE: '0644' },
    ssh: host && { host },
    on_update: { shell: 'write' },
    on_read: { shell: 'read' },
    on_delete: { shell: 'rm -f' },
  };
}
