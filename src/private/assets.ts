import * as fs from 'node:fs';
import * as path from 'node:path';
import { Prop } from './prop';
import { Asset, assetOf, StackFiles } from './stack-files';
import { isToken } from './values';
import { BUNDLE_NAME, bundleModule } from '../../provider/install/bundle';
import { messageOf } from '../../provider/core/diagnostic';

export type Loader = (prop: Prop, source: string) => Asset;

export const copyFile: Loader = (prop, source) => {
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

/** Has a file travel with the stack, and gives its path from the stack's directory. */
export function addAsset(prop: Prop, file: string, load: Loader): string {
  if (isToken(file)) prop.refuse('has a token in its path, but the file is read at synth. Give a literal path, or use Command.exec().');
  const source = path.resolve(prop.filledText(file ?? ''));
  return StackFiles.of(prop.scope).addAsset(`${load.name} ${source}`, () => load(prop, source)).path;
}
