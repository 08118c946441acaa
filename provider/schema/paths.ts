import { ObjectShape, Property, Shape } from './shape';
import { EVERY, formatPath, parsePath, Step } from '../core/paths';

export interface ResolvedPath {
  /** In the current spelling, with the names of the schema's properties. */
  readonly text: string;
  readonly entersSet: boolean;
  /** It was written in an old spelling, which only state may hold. */
  readonly isOld?: boolean;
}

/** A path of an option, which may use the names of attributes. It is `undefined` if the schema has nothing there. */
export function resolvePath(root: ObjectShape, text: string): ResolvedPath | undefined {
  const written = parsePath(text) ?? [];
  if (written[0] !== text && root.properties.some(({ name }) => name === text)) {
    return { text: formatPath([text]), entersSet: false, isOld: true };
  }
  if (written.length === 0) return undefined;
  const steps: Step[] = [...written];
  let shape: Shape = root;
  let [entersSet, isOld] = [false, false];
  for (const [index, step] of written.entries()) {
    const rest = written.slice(index).map(String).join('.');
    if (index < written.length - 1 && text.endsWith(rest) && isKeyOf(shape, rest)) {
      return { text: formatPath([...steps.slice(0, index), rest]), entersSet, isOld: true };
    }
    if (shape.kind === 'object') {
      if (step === EVERY) break;
      const properties: readonly Property[] = shape.properties;
      const property = properties.find(({ name }) => name === String(step)) ?? properties.find(({ attribute }) => attribute === step);
      if (!property) return undefined;
      steps[index] = property.name;
      shape = property.shape;
    } else if ('item' in shape) {
      if (shape.kind === 'map' && shape.item.kind !== 'object') break;
      if (shape.kind !== 'map' && typeof step === 'string') {
        if (!/^\d+$/.test(step)) return undefined;
        [steps[index], isOld] = [Number(step), true];
      }
      entersSet ||= shape.kind === 'set';
      shape = shape.item;
    } else if ('secrets' in shape) {
      break;
    } else {
      return undefined;
    }
  }
  return { text: steps.every((step, index) => step === written[index]) ? text : formatPath(steps), entersSet, isOld };
}

/** Whether text with dots in it is one key here. In a map of strings, numbers or booleans, it can be nothing else. */
function isKeyOf(shape: Shape, text: string): boolean {
  if (shape.kind === 'object') return shape.properties.some(({ name }) => name === text);
  return shape.kind === 'map' && ['string', 'number', 'boolean'].includes(shape.item.kind);
}
