import * as fs from 'node:fs';
import * as path from 'node:path';
import { App } from 'cdktf';
import { documents } from '../install/installation';
import { Prop } from '../prop';
import { Asset, assetOf, StackFiles } from './stack-files';
import { isToken } from '../values';
import { BUNDLE_NAME, bundleModule } from '../../../provider/install/bundle';
import { fileInBundle, nameInBundle, readArchive } from '../../../provider/core/bundle/archive';
import { messageOf } from '../../../provider/core/diagnostic';

export type Loader = (prop: Prop, source: string) => Asset;

const copyFile: Loader = (prop, source) => {
  try {
    return assetOf(path.basename(source), fs.readFileSync(source));
  } catch (error) {
    return prop.refuse(`cannot read the script ${source} (${messageOf(error)}). Give its path from the app's directory.`);
  }
};

export const bundleFile: Loader = (prop, source) => {
  try {
    const { code, sourceMap } = bundleModule(source);
    return { ...assetOf(BUNDLE_NAME, code), sourceMap };
  } catch (error) {
    return prop.refuse(messageOf(error));
  }
};

const packDirectory: Loader = (prop, source) => prop.attempt(() => {
  const archive = documents().packBundle(source, (prop.scope.node.root as Partial<App>).outdir);
  return { ...assetOf('bundle', archive), files: readArchive(archive, source) };
});

/** Has synth copy a file into the stack's directory, and returns its path there. */
export function addAsset(prop: Prop, file: string, load: Loader): string {
  return assetFor(prop, sourceOf(prop, file), load).path;
}

/** Has synth copy a script, or the bundle that contains it, into the stack's directory. Returns the paths that the provider takes. */
export function addScript(prop: Prop, file: string, bundle: string | undefined): { script: string; bundle?: string } {
  if (bundle === undefined) return { script: addAsset(prop, file, copyFile) };
  const at = prop.at('bundle');
  const [source, directory] = [sourceOf(prop, file), sourceOf(at, bundle)];
  const name = nameInBundle(directory, source)
    ?? at.refuse(`is ${directory}, which does not hold ${source}. Give a directory that does. Both paths start from the app's directory.`);
  const asset = assetFor(at, directory, packDirectory);
  at.attempt(() => fileInBundle(asset.files ?? [], name, directory));
  return { script: `${asset.path}/${name}`, bundle: asset.path };
}

function sourceOf(prop: Prop, file: string): string {
  if (isToken(file)) prop.refuse('has a token in its path, but the file is read at synth. Give a literal path, or use Command.exec().');
  return path.resolve(prop.filledText(file ?? ''));
}

function assetFor(prop: Prop, source: string, load: Loader): Asset {
  return StackFiles.of(prop.scope).addAsset(load.name, source, () => load(prop, source));
}
