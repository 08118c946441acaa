import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { installHelper } from './installation';
import { APP_ROUTE_FILE, CODE_DIRECTORY, MANIFEST_FILE, ManifestEntry } from '../../provider/contract/manifest';
import { writeIfChanged } from '../../provider/contract/mirror';

const ID = 'cdktf-stateful:files';

/** Code that travels with a stack. */
export interface Asset {
  /** Relative to the stack's directory, and the same wherever the source is. */
  readonly path: string;
  readonly content: Buffer;
}

export function assetOf(name: string, content: Buffer): Asset {
  return { path: `${CODE_DIRECTORY}/${createHash('sha256').update(content).digest('hex').slice(0, 16)}/${name}`, content };
}

/** What a stack's constructs need beside its JSON. It is written even for none, because the last one may just have left. */
export class StackFiles extends Construct {
  public static of(scope: Construct): StackFiles {
    const stack = TerraformStack.of(scope);
    return stack.node.tryFindChild(ID) as StackFiles | undefined ?? new StackFiles(stack);
  }

  public needsHelper = false;

  private readonly appDirectory = process.cwd();
  private readonly assets = new Map<string, Asset>();
  private readonly entries = new Map<Construct, () => ManifestEntry>();

  private constructor(stack: TerraformStack) {
    super(stack, ID);
    addCustomSynthesis(this, {
      onSynthesize: (session) => this.write(fs.realpathSync(path.join(session.outdir, session.manifest.forStack(stack).workingDirectory))),
    });
  }

  /** Adds the asset that `load` gives, which is called once in a stack for each `source`. */
  public addAsset(source: string, load: () => Asset): Asset {
    const asset = this.assets.get(source) ?? load();
    this.assets.set(source, asset);
    return asset;
  }

  public addToManifest(resource: Construct, describe: () => ManifestEntry): void {
    this.entries.set(resource, describe);
  }

  private write(stackDirectory: string): void {
    const inStack = (file: string): string => path.join(stackDirectory, file);
    const present = new Set(TerraformStack.of(this).node.findAll());
    const entries = [...this.entries].filter(([resource]) => present.has(resource)).map(([, describe]) => describe());
    writeIfChanged(inStack(MANIFEST_FILE), JSON.stringify(entries));
    writeIfChanged(inStack(APP_ROUTE_FILE), path.relative(stackDirectory, this.appDirectory).split(path.sep).join('/') || '.');
    fs.rmSync(inStack(CODE_DIRECTORY), { recursive: true, force: true });
    for (const asset of this.assets.values()) writeIfChanged(inStack(asset.path), asset.content);
    if (this.needsHelper) installHelper(stackDirectory);
  }
}
