import { DefinedType } from './definitions';
import { addedReplacingPaths, droppedPaths, droppedValueError, upgradeAdvice } from './dropped';
import { renamed, renamedPath } from './renames';
import { storedSettingsIn, TypedCodec, TypedMemo } from './state';
import { shownValue } from './unset';
import { attributesOf, desiredOf, withOutputs } from './values';
import { mapShape } from './walk';
import { DiagnosticError, fix, spelled } from '../../core/diagnostic';
import { dict, isJsonObject, Json, JsonObject, leafTexts, Path } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { formatPath } from '../../core/paths';
import { Advice } from '../../engine/advice';
import { withPaths } from '../../engine/drift/learned';
import { parseMemo } from '../../engine/memo';
import { upgrade } from '../../engine/optional-methods';
import { Reconciler } from '../../engine/reconciler';
import { ObjectRecord } from '../../engine/record';
import { inferType, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { versionOf } from '../../schema/evolution';
import { Shape } from '../../schema/shape';

/**
 * Converts state that an older schema wrote to the current schema, using its `memo`. Terraform asks for this upgrade from a configured
 * provider, in the process that then refreshes and plans the resource.
 */
export class StateUpgrader {
  /** The paths of the values that this run has dropped, by the ID of their object. */
  private readonly dropped = new Map<string, string[]>();

  public constructor(private readonly type: DefinedType, private readonly codec: TypedCodec) {}

  /** `name` is the resource's, for messages. `open` starts the type's handler. */
  public async upgrade(stored: JsonObject, name: string, open: () => Promise<Reconciler>): Promise<JsonObject> {
    const { shape } = this.type;
    const memo = parseMemo(String(stored.memo)) as TypedMemo | undefined;
    // A mocked provider fills `memo` with random text.
    if (memo === undefined) return stored;
    const version = Number(String(memo.version ?? 0));
    if (memo.layout === this.codec.layout && version === versionOf(shape)) return stored;

    const { construct = null, write_only_version: writeOnlyVersion = null } = stored;
    const decoded = this.codec.decode({ id: stored.id, memo: stored.memo });
    const old = await this.atCurrentVersion(decoded, version, name, open);
    const id = old.id === decoded.id ? stored.id : old.id;
    const value = renamed(shape, old.applied);
    const dropped = droppedPaths(shape, value, memo.replacing);
    // This cannot wait for the plan: read comes first, and may say gone when it lacks the value.
    const added = dropped.length > 0 ? addedReplacingPaths(this.type, value, memo.replacing) : [];
    if (added.length > 0) throw droppedValueError(name, this.type, String(id), dropped, added);
    if (dropped.length > 0) this.dropped.set(String(id), dropped);

    const attributes = attributesOf(shape, value, (path, expected) => this.refuseMisfit(String(id), path, expected));
    const applied = toJson(desiredOf(shape, attributes));
    const learned = withPaths(old.learned, (steps) => renamedPath(shape, steps));
    const object = { ...old, applied, learned, reported: renamed(shape, old.reported), outputs: renamed(shape, old.outputs) };
    const shown = attributesOf(shape, shownValue(shape, { ...object, observed: applied }), () => null);
    const body = asStored(shape, withOutputs(shape, shown, object.outputs, 'all')) as JsonObject;
    const upgradedMemo = this.codec.memo(object, id, storedSettingsIn(stored), memo.code);
    return { ...body, id, construct, write_only_version: writeOnlyVersion, memo: upgradedMemo };
  }

  /** Refuses to replace an object that has just lost a value which its delete may need. */
  public checkReplacement(name: string, prior: Attributes, causes: readonly Path[]): void {
    const dropped = this.dropped.get(String(prior.id));
    if (dropped) throw droppedValueError(name, this.type, String(prior.id), dropped, [...new Set(causes.map(([key]) => String(key)))]);
  }

  private async atCurrentVersion(old: ObjectRecord, version: number, name: string, open: () => Promise<Reconciler>): Promise<ObjectRecord> {
    const current = versionOf(this.type.shape);
    if (version === current) return old;
    const versions = `The object "${old.id}" is stored in version ${version}, and the schema of the type "${this.type.name}" has `
      + `version ${current}. State is unchanged.`;
    if (version > current) {
      const useNewer = spelled(['the newer definition', 'a newer version of the provider'], (newer) => `Use ${newer}.`);
      throw new DiagnosticError(`${name}: its state is from a newer schema`, [versions, useNewer]);
    }
    const { lifecycle } = await open();
    if (!lifecycle.can('upgrade')) {
      const fixes = [new Advice(this.type.settings).howToAdd('upgrade'), fix('definition', 'To keep the stored form, restore x-version.')];
      throw new DiagnosticError(`${name}: its handler has no upgrade`, [versions, fixes]);
    }
    const before = Object.assign(dict<Json>(), old.reported, old.outputs);
    // Nothing records which values the old schema marked as secret, and messages need the ID.
    const maybeSensitive = [old.applied, before].flatMap((value) => undescribedTexts(this.type.shape, value)).filter((it) => it !== old.id);
    const request = { id: old.id, desired: old.applied, outputs: before, maybeSensitive };
    const { id = old.id, desired, outputs } = await upgrade(lifecycle, request, fromPlain(version));
    // An output under a new key may be one that only create reports, so the next read must not remove it.
    const reported = dict(Object.entries(outputs).filter(([key]) => key in old.reported || !(key in before)));
    if (old.reported.id !== undefined) reported.id = old.reported.id;
    const upgraded = { ...old, applied: desired, reported, outputs };
    return id === old.id ? upgraded : { ...upgraded, id, idIsDamaged: false, reported: { ...reported, id }, outputs: { ...outputs, id } };
  }

  private refuseMisfit(id: string, path: Path, expected: Shape): never {
    throw new DiagnosticError(
      `The schema of the type "${this.type.name}" no longer fits the object "${id}"`,
      [
        `Its ${formatPath(path)} cannot be converted to a ${expected.kind}. State is unchanged.`,
        fix('definition', 'Restore that property\'s type in the schema.'),
        upgradeAdvice(this.type),
      ],
    );
  }
}

/** The texts in those parts of a stored value for which the schema has no property, or one of another structure. */
function undescribedTexts(shape: Shape, value: Json): string[] {
  if (!Array.isArray(value) && !isJsonObject(value)) {
    return shape.kind === 'object' || 'item' in shape ? leafTexts(value) : [];
  }
  if ('item' in shape && Array.isArray(value) === (shape.kind !== 'map')) {
    return Object.values(value).flatMap((item: Json) => undescribedTexts(shape.item, item));
  }
  if (shape.kind !== 'object' || !isJsonObject(value)) return leafTexts(value);
  return Object.entries(value).flatMap(([key, item]) => {
    const property = shape.properties.find(({ name }) => name === key);
    return property ? undescribedTexts(property.shape, item) : leafTexts(item);
  });
}

/** Stored JSON wraps a dynamic value with its type. */
function asStored(root: Shape, value: Value): Json {
  return mapShape(root, value, {
    object: ({ properties }, fields) => dict(properties.map(({ attribute, shape }) => [attribute, asStored(shape, fields[attribute])])),
    leaf: ({ kind }, part) => (kind === 'dynamic' ? { value: toJson(part), type: inferType(part) as Json } : toJson(part)),
  }) as Json;
}
