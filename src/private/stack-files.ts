import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Annotations, TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { installHelper } from './installation';
import { Prop } from './prop';
import { removeCodeExceptOf, removedTypes } from './removed-types';
import { BundleFile } from '../../provider/core/bundle/archive';
import { nameLargest } from '../../provider/core/bundle/pack';
import { IGNORE_FILE } from '../../provider/core/bundle/rules';
import { refuseSecretFiles } from '../../provider/core/bundle/secret-files';
import { formatBytes } from '../../provider/core/limits';
import {
  APP_ROUTE_FILE, CODE_DIRECTORY, ImportEntry, IMPORTS_FILE, MANIFEST_FILE, ManifestEntry, STACK_PATH_FILE,
} from '../../provider/core/manifest';
import { writeIfChanged } from '../../provider/install/mirror';
import { filesKeptInState, Settings } from '../../provider/core/settings';
import { TypeDefinition, TYPES_FILE } from '../../provider/core/types';

const ID = 'cdktf-stateful:files';

/** Terraform's default. So many jobs start at once, before a shared helper could take any. */
const PARALLELISM = 10;

const COPIES_WARNING_BYTES = 10 * 1024 * 1024;

/** By app, then by source. */
const loaded = new WeakMap<Construct, Map<string, Asset>>();

/** Code that travels with a stack. */
export interface Asset {
  /** Relative to the stack's directory, and the same wherever the source is. */
  readonly path: string;
  readonly content: Buffer;
  readonly sourceMap?: string;
  /** Set when the content is the archive of a bundle. */
  readonly files?: readonly BundleFile[];
}

export function assetOf(name: string, content: Buffer): Asset {
  return { path: `${CODE_DIRECTORY}/${createHash('sha256').update(content).digest('hex').slice(0, 16)}/${name}`, content };
}

function checkCopiedBundles(prop: Prop, settings: Settings, files: readonly BundleFile[], limit: number): void {
  prop.attempt(() => refuseSecretFiles(settings, files));
  const sizes = files.map(({ name, content }) => ({ name, size: content.length }));
  const bytes = sizes.reduce((sum, { size }) => sum + size, 0);
  if (bytes <= limit) return;
  prop.refuse(`has ${formatBytes(bytes)} for read and delete, and the limit for a map or string is ${formatBytes(limit)}. `
    + `${nameLargest(sizes)} List what is not needed in a file ${IGNORE_FILE} at the top of the bundle, or use a StatefulObject.`);
}

/** What a stack's constructs need beside its JSON. It is written even for none, because the last one may just have left. */
export class StackFiles extends Construct {
  public static of(scope: Construct): StackFiles {
    const stack = TerraformStack.of(scope);
    return stack.node.tryFindChild(ID) as StackFiles | undefined ?? new StackFiles(stack);
  }

  /** The number of objects that call the helper; `Infinity` when only Terraform knows it. */
  public helperUsers = 0;

  private readonly appDirectory = process.cwd();
  private readonly assets = new Map<string, Asset>();
  private readonly entries: { resource: Construct; describe(): ManifestEntry; describeImport?(): ImportEntry }[] = [];
  private readonly types = new Map<string, TypeDefinition>();
  private copiedBytes = 0;

  private constructor(stack: TerraformStack) {
    super(stack, ID);
    addCustomSynthesis(this, {
      onSynthesize: (session) => this.write(fs.realpathSync(path.join(session.outdir, session.manifest.forStack(stack).workingDirectory))),
    });
  }

  /** Adds the asset that `load` gives, which is called once in an app for each `source`. */
  public addAsset(source: string, load: () => Asset): Asset {
    const known = loaded.get(this.node.root) ?? new Map<string, Asset>();
    const asset = known.get(source) ?? load();
    loaded.set(this.node.root, known.set(source, asset));
    this.assets.set(asset.path, asset);
    return asset;
  }

  public addToManifest(resource: Construct, describe: () => ManifestEntry, describeImport?: () => ImportEntry): void {
    this.entries.push({ resource, describe, describeImport });
  }

  public get definitions(): Record<string, TypeDefinition> {
    return Object.fromEntries(this.types);
  }

  /** Gives `false` if the name is taken. */
  public addType(name: string, definition: TypeDefinition): boolean {
    return !this.types.has(name) && Boolean(this.types.set(name, definition));
  }

  /**
   * Notes that each instance of a resource keeps a copy of its code in state, and warns once when they add up. It refuses bundles
   * that hold one of the resource's secrets, or more than `bundleLimit` bytes together.
   */
  public countCopies(resource: Construct, settings: Settings, count: unknown, bundleLimit = Infinity): void {
    const copied = filesKeptInState(settings).flatMap((file) => this.assets.get(file.path) ?? []);
    checkCopiedBundles(new Prop(resource, 'bundle'), settings, copied.flatMap(({ files = [] }) => files), bundleLimit);
    const before = this.copiedBytes;
    const bytes = copied.reduce((sum, { content }) => sum + content.length, 0);
    // A token is a negative number.
    this.copiedBytes += bytes * (typeof count === 'number' && count >= 0 ? count : 1);
    if (before > COPIES_WARNING_BYTES || this.copiedBytes <= COPIES_WARNING_BYTES) return;
    Annotations.of(TerraformStack.of(this)).addWarning(
      `Each object keeps a compressed copy of its code in state, and this stack's copies hold over ${formatBytes(COPIES_WARNING_BYTES)} `
      + 'of code, which slows every run. Use a ResourceType: its code belongs to the type, and is not copied.',
    );
  }

  private write(stackDirectory: string): void {
    const inStack = (file: string): string => path.join(stackDirectory, file);
    const present = new Set(TerraformStack.of(this).node.findAll());
    const entries = this.entries.filter(({ resource }) => present.has(resource));
    writeIfChanged(inStack(MANIFEST_FILE), JSON.stringify(entries.map((entry) => entry.describe())));
    writeIfChanged(inStack(IMPORTS_FILE), JSON.stringify(entries.flatMap((entry) => entry.describeImport?.() ?? [])));
    const types = this.definitions;
    const removed = removedTypes(stackDirectory, types);
    writeIfChanged(inStack(TYPES_FILE), JSON.stringify({ types, ...Object.keys(removed).length > 0 && { removed } }));
    writeIfChanged(inStack(APP_ROUTE_FILE), path.relative(stackDirectory, this.appDirectory).split(path.sep).join('/') || '.');
    const stackPath = path.relative(this.appDirectory, stackDirectory).split(path.sep).filter((name) => name !== '..');
    writeIfChanged(inStack(STACK_PATH_FILE), stackPath.join('/'));
    removeCodeExceptOf(stackDirectory, removed);
    for (const asset of this.assets.values()) {
      writeIfChanged(inStack(asset.path), asset.content);
      if (asset.sourceMap) writeIfChanged(inStack(`${asset.path}.map`), asset.sourceMap);
    }
    if (this.helperUsers > 0) installHelper(TerraformStack.of(this), stackDirectory, this.helperUsers > PARALLELISM);
  }
}
