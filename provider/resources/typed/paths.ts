import { Settings } from '../../settings/settings';
import { EVERY, formatPath, parsePath, Step } from '../../core/paths';
import { Policy } from '../../engine/decide';
import { ObjectShape, Property, Shape } from '../../schema/shape';

/* The paths that a type's schema and settings name, in the names of the schema's properties. */

/** A path of an option, which may use the names of attributes. It is `undefined` if the schema has nothing there. */
export function resolvePath(root: ObjectShape, text: string): { text: string; entersSet: boolean } | undefined {
  if (root.properties.some(({ name }) => name === text)) return { text, entersSet: false };
  const written = parsePath(text);
  if (!written?.length) return undefined;
  const steps = [...written];
  let shape: Shape = root;
  let entersSet = false;
  for (const [index, step] of written.entries()) {
    if (shape.kind === 'object') {
      if (step === EVERY) break;
      const properties: readonly Property[] = shape.properties;
      // A key that holds dots may be written out.
      if (properties.some(({ name }) => name === written.slice(index).map(String).join('.'))) break;
      const property = properties.find(({ name }) => name === String(step)) ?? properties.find(({ attribute }) => attribute === step);
      if (!property) return undefined;
      steps[index] = property.name;
      shape = property.shape;
    } else if ('item' in shape) {
      if (shape.kind === 'map' && shape.item.kind !== 'object') break;
      if (shape.kind !== 'map' && step !== EVERY && !/^\d+$/.test(String(step))) return undefined;
      entersSet ||= shape.kind === 'set';
      shape = shape.item;
    } else if ('secrets' in shape) {
      break;
    } else {
      return undefined;
    }
  }
  return { text: steps.every((step, index) => step === written[index]) ? text : formatPath(steps), entersSet };
}

/** The changes that replace an object: those of `x-replace` properties, and those that `replace_on` lists. */
export function replacePolicy(shape: ObjectShape, { replace_on: listed = [] }: Settings): Policy & { replaceOn: readonly string[] } {
  const paths = [...markedPaths(shape, [], false), ...listed.flatMap((text) => resolvePath(shape, text) ?? [])];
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

function markedPaths(shape: Shape, steps: readonly Step[], entersSet: boolean): { text: string; entersSet: boolean }[] {
  if ('item' in shape) return markedPaths(shape.item, [...steps, EVERY], entersSet || shape.kind === 'set');
  if (shape.kind !== 'object') return [];
  return shape.properties.filter(({ readOnly }) => !readOnly).flatMap(({ name, replace, shape: child }) => {
    if (!replace) return markedPaths(child, [...steps, name], entersSet);
    // In brackets, a name cannot be mistaken for a key that holds dots.
    return [{ text: [...steps, name].map((step) => `[${step === EVERY ? '*' : JSON.stringify(step)}]`).join(''), entersSet }];
  });
}
