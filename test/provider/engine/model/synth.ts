import { Key, KEYS, Setup, Values } from './setup';
import { Block } from './terraform';
import { World } from './world';
import { ObjectType } from '../../../../provider/builtin/object/type';
import { writeLocation } from '../../../../provider/core/construct-location';
import { ManifestEntry, TOKEN_PLACEHOLDER } from '../../../../provider/core/manifest';
import { Settings } from '../../../../provider/core/settings';
import { CreatedObjects } from '../../../../provider/engine/created-objects';
import { CreateLog } from '../../../../provider/engine/recovery/create-log';
import { Resource } from '../../../../provider/protocol/provider';
import { Attributes, UNKNOWN } from '../../../../provider/protocol/value';
import { shapeOf } from '../../../../provider/schema/shape';
import { ManagedResource } from '../../../../provider/sdk/managed-resource';
import { ProviderContext } from '../../../../provider/sdk/runner';
import { TypedType } from '../../../../provider/sdk/typed/type';

/** A resource as its user has written it. */
export interface Declared {
  address: string;
  readonly values: Values;
  ignored: 'all' | readonly Key[];
  readonly createFirst: boolean;
  /** Its size comes from another resource, and is not known until apply. */
  sizeIsUnknown?: boolean;
}

/** One program, which is synthesized for each workspace with that workspace's name in its code or options. */
export interface App {
  readonly resources: Declared[];
  codeVersion: number;
}

export interface Synthesized {
  readonly blocks: readonly Block[];
  /** Starts a provider process in the directory that this synth has written. */
  startProvider(createLog: CreateLog): Resource;
}

const TYPE_NAME = 'stateful_thing';

export function synth(app: App, place: string, setup: Setup, world: World): Synthesized {
  const isTyped = setup.type === 'typed';
  const located = (address: string): { construct?: string } =>
    (setup.language === 'CDKTF' ? { construct: writeLocation(`app/${address}`, address) } : {});
  const code = codeFor(app, place, setup);
  const typeSettings = { ...code, ...located(TYPE_NAME) };
  const manifest = new Map<string, ManifestEntry>(isTyped ? [[TYPE_NAME, { addresses: [TYPE_NAME], settings: typeSettings }]] : []);

  const ignoreAll = setup.terraform === 'older Terraform' ? 'all, in an older version' : 'all';
  const blocks = app.resources.map(({ address, values, ignored, createFirst, sizeIsUnknown }): Block => {
    const settings = { ...code, replace_on: setup.api.replaceOn, ...located(address) };
    const desired = JSON.stringify({ ...values, ...sizeIsUnknown && { size: TOKEN_PLACEHOLDER } });
    manifest.set(address, { addresses: [address], desired, ...!isTyped && { settings } });
    const configOf = (value: Attributes): Attributes =>
      (isTyped ? { ...value, ...located(address) } : { ...settings as unknown as Attributes, desired: value });
    return {
      address,
      config: configOf({ ...values }),
      configInPlan: sizeIsUnknown ? configOf({ ...values, size: UNKNOWN }) : undefined,
      ignoreChanges: ignored === 'all' ? ignoreAll : ignored.map((key) => (isTyped ? [key] : ['desired', key])),
      createFirst,
    };
  });

  const properties = KEYS.map((key) => [key, { 'type': 'string', 'x-replace': setup.api.replaceOn.includes(key) }]);
  const schema = { type: 'object', required: ['name'], properties: Object.fromEntries(properties) };
  const type = isTyped && { name: 'thing', schema, shape: shapeOf(schema), settings: typeSettings, directory: '.' };
  const startProvider = (createLog: CreateLog): Resource => {
    const context: ProviderContext = {
      settings: {},
      handlerFor: world.handlerFor,
      lastSynth: (address) => manifest.get(address),
      createdObjects: new CreatedObjects(),
      createLog,
    };
    return new ManagedResource(type ? new TypedType(TYPE_NAME, type, context) : new ObjectType(context));
  };
  return { blocks, startProvider };
}

function codeFor({ codeVersion }: App, place: string, { placeIn, language, api }: Setup): Settings {
  const command = (event: string, version = codeVersion): { shell: string } =>
    ({ shell: `${event} v${version}${placeIn === 'text' ? ` ${place}` : ''}` });
  return {
    on_create: command('create'),
    on_read: command('read'),
    on_update: command('update'),
    // Plain HCL tells the provider no address, so only an equal delete shows that a replacement belongs to the same resource.
    on_delete: command('delete', language === 'HCL' ? 1 : codeVersion),
    ...api.adopts && { adopt_existing: true },
    ...placeIn === 'environment' && { environment: { PLACE: place } },
    ...placeIn === 'ssh' && { ssh: { host: place } },
  };
}
