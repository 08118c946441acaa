import { Settings } from '../../settings/settings';
import { oncePerObject } from '../../core/lazy';
import { parsePath, quotedPath } from '../../core/paths';
import { Policy } from '../../engine/decide';
import { ResolvedPath, resolvePath } from '../../schema/paths';
import { ObjectShape, propertiesWithin } from '../../schema/shape';

/* The paths that a type's schema and settings name, in the names of the schema's properties. */

/** The changes that replace an object: those of `x-replace` properties, and those that `replace_on` lists. */
export function replacePolicy(shape: ObjectShape, { replace_on: listed = [] }: Settings): Policy & { replaceOn: readonly string[] } {
  const paths = [...markedPaths(shape), ...listed.flatMap((text) => resolvePath(shape, text) ?? [])];
  return { replaceOn: paths.map(({ text }) => text), unordered: paths.filter(({ entersSet }) => entersSet).map(({ text }) => text) };
}

/** The settings, with the paths of the schema among them, and with property names in the place of attribute names. */
export function withSchemaPaths(shape: ObjectShape, settings: Settings): Settings {
  const resolved = (texts: readonly string[] = []): string[] => texts.map((text) => resolvePath(shape, text)?.text ?? text);
  return {
    ...settings,
    replace_on: replacePolicy(shape, settings).replaceOn,
    ignore_drift: resolved(settings.ignore_drift),
    // Terraform hides a whole attribute, and so do messages.
    sensitive_outputs: resolved(settings.sensitive_outputs).flatMap((text) => [text, String(parsePath(text)?.[0] ?? text)]),
  };
}

const markedPaths = oncePerObject((shape: ObjectShape): readonly ResolvedPath[] =>
  propertiesWithin(shape, ({ readOnly, replace }) => !readOnly && !replace).filter(({ readOnly, replace }) => replace && !readOnly)
    .map(({ steps, entersSet }) => ({ text: quotedPath(steps), entersSet })));
