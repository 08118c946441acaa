import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Annotations, TerraformResource, TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { copiesWarning } from './code-copies';
import { repeatedBlocks } from './repeated-blocks';
import { installHelper } from '../install/installation';
import { Prop } from '../prop';
import { removeCodeExceptOf, removedTypes } from '../typed/removed-types';
import { BundleFile, IGNORE_FILE, nameLargest } from '../../../provider/core/bundle/archive';
import { refuseSecretFiles } from '../../../provider/settings/secret-files';
import { formatBytes } from '../../../provider/core/limits';
import {
  APP_ROUTE_FILE, CODE_DIRECTORY, ImportEntry, IMPORTS_FILE, MANIFEST_FILE, ManifestEntry, REPEATED_FILE, STACK_FILES, STACK_PATH_FILE,
} from '../../../provider/settings/manifest';
import { writeIfChanged } from '../../../provider/install/mirror';
import { filesKeptInState, Settings } from '../../../provider/settings/settings';
import { TypeDefinition, TYPES_FILE } from '../../../provider/settings/types';

const ID = 'cdktf-stateful:files';

/** Terraform's default parallelism. This many requests start at once, before a shared helper is ready to take any of them. */
const PARALLELISM = 10;

/** By app, then by source. */
const loaded = new WeakMap<Construct, Map<string, Asset>>();

/** A script, module or bundle that synth copies into the stack's directory. */
export interface Asset {
  /** Relative to the stack's directory, and the same wherever the source is. */
  readonly path: string;
  readonly content: Buffer;
  readonly sourceMap?: string;
  /** Set when the content is the archive of a bundle. */
  readonly files?: readonly BundleFile[];
}

interface StackAsset extends Asset {
  /** The file or directory that it was made from. */
  readonly source: string;
  /** The resources that keep a copy of it in state. */
  readonly copiedBy: TerraformResource[];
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

/** Writes the files that go beside a stack's own. It runs even with no stateful construct, as the last one may just have been removed. */
export class StackFiles extends Construct {
  public static of(scope: Construct): StackFiles {
    const stack = TerraformStack.of(scope);
    return stack.node.tryFindChild(ID) as StackFiles | undefined ?? new StackFiles(stack);
  }

  /** The number of objects that call the helper; `Infinity` when only Terraform knows it. */
  public helperUsers = 0;

  private readonly appDirectory = process.cwd();
  private readonly assets = new Map<string, StackAsset>();
  private readonly entries: { resource: Construct; describe(): ManifestEntry; describeImport?(): ImportEntry }[] = [];
  private readonly types = new Map<string, TypeDefinition>();

  private constructor(stack: TerraformStack) {
    super(stack, ID);
    addCustomSynthesis(this, {
      onSynthesize: ({ outdir, manifest }) => {
        const { workingDirectory, synthesizedStackPath } = manifest.forStack(stack);
        const directory = fs.realpathSync(path.join(outdir, workingDirectory));
        // Terraform would also read what a synth in the other syntax has left.
        const others = STACK_FILES.filter((name) => name !== path.basename(synthesizedStackPath));
        for (const name of others) fs.rmSync(path.join(directory, name), { force: true });
        this.write(directory);
      },
    });
  }

  /** Adds the asset that `load` returns. `load` is called only once per app for each `kind` and `source`. */
  public addAsset(kind: string, source: string, load: () => Asset): Asset {
    const key = `${kind} ${source}`;
    const known = loaded.get(this.node.root) ?? new Map<string, Asset>();
    const asset = known.get(key) ?? load();
    loaded.set(this.node.root, known.set(key, asset));
    this.assets.set(asset.path, { source, copiedBy: [], ...this.assets.get(asset.path), ...asset });
    return asset;
  }

  public addToManifest(resource: Construct, describe: () => ManifestEntry, describeImport?: () => ImportEntry): void {
    this.entries.push({ resource, describe, describeImport });
  }

  /** Whether the stack is large enough to gain from a shared helper and from reads without a query. */
  public get hasManyHelperUsers(): boolean {
    return this.helperUsers > PARALLELISM;
  }

  public get definitions(): Record<string, TypeDefinition> {
    return Object.fromEntries(this.types);
  }

  /** Returns `false` if the name is taken. */
  public addType(name: string, definition: TypeDefinition): boolean {
    return !this.types.has(name) && Boolean(this.types.set(name, definition));
  }

  /**
   * Notes that each instance of a resource keeps a copy of its code in state. It refuses bundles that hold one of the resource's
   * secrets, or more than `bundleLimit` bytes together.
   */
  public countCopies(resource: TerraformResource, settings: Settings, bundleLimit = Infinity): void {
    const copied = filesKeptInState(settings).flatMap((file) => this.assets.get(file.path) ?? []);
    checkCopiedBundles(new Prop(resource, 'bundle'), settings, copied.flatMap(({ files = [] }) => files), bundleLimit);
    for (const asset of copied) asset.copiedBy.push(resource);
  }

  private warnOfCopies(present: ReadonlySet<Construct>): void {
    for (const { source, content, copiedBy } of this.assets.values()) {
      const resources = copiedBy.filter((resource) => present.has(resource));
      const warning = copiesWarning({ source: path.relative(this.appDirectory, source) || '.', content, resources });
      if (warning) Annotations.of(TerraformStack.of(this)).addWarning(warning);
    }
  }

  /** The same in every checkout. An installed package can be anywhere, so the path of its file starts at its name. */
  private sourceOf({ source }: StackAsset): string {
    return path.relative(this.appDirectory, source).split(path.sep).join('/').replace(/^(.*\/)?node_modules\//, '');
  }

  private write(stackDirectory: string): void {
    const inStack = (file: string): string => path.join(stackDirectory, file);
    const present = new Set(TerraformStack.of(this).node.findAll());
    this.warnOfCopies(present);
    const entries = this.entries.filter(({ resource }) => present.has(resource));
    writeIfChanged(inStack(MANIFEST_FILE), JSON.stringify(entries.map((entry) => entry.describe())));
    writeIfChanged(inStack(IMPORTS_FILE), JSON.stringify(entries.flatMap((entry) => entry.describeImport?.() ?? [])));
    writeIfChanged(inStack(REPEATED_FILE), JSON.stringify(repeatedBlocks(TerraformStack.of(this))));
    const types = this.definitions;
    const { removed, sources: earlier } = removedTypes(stackDirectory, types);
    const sources = { ...earlier, ...Object.fromEntries([...this.assets.values()].map((asset) => [asset.path, this.sourceOf(asset)])) };
    writeIfChanged(inStack(TYPES_FILE), JSON.stringify({ types, ...Object.keys(removed).length > 0 && { removed }, sources }));
    writeIfChanged(inStack(APP_ROUTE_FILE), path.relative(stackDirectory, this.appDirectory).split(path.sep).join('/') || '.');
    const stackPath = path.relative(this.appDirectory, stackDirectory).split(path.sep).filter((name) => name !== '..');
    writeIfChanged(inStack(STACK_PATH_FILE), stackPath.join('/'));
    removeCodeExceptOf(stackDirectory, removed);
    for (const asset of this.assets.values()) {
      writeIfChanged(inStack(asset.path), asset.content);
      if (asset.sourceMap) writeIfChanged(inStack(`${asset.path}.map`), asset.sourceMap);
    }
    if (this.helperUsers > 0) installHelper(TerraformStack.of(this), stackDirectory, this.hasManyHelperUsers);
  }
}
