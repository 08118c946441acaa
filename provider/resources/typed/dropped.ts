import { DefinedType } from './definitions';
import { replacePolicy } from './paths';
import { factsOf } from '../../engine/handler-facts';
import { DiagnosticError, fix, Text } from '../../core/diagnostic';
import { isJsonObject, Json } from '../../core/json';
import { EVERY, formatPath, parsePath, Step } from '../../core/paths';
import { Shape } from '../../schema/shape';

/*
 * A value is "dropped" when state has it and the schema no longer does. If a change to it replaced the object, it is likely
 * to say which object that is, so a delete that lacks it could miss the object or reach another.
 */

type Steps = readonly Step[];

/** The paths whose change replaces an object of this type, as `memo` keeps them. */
export function replacingPaths({ shape, settings }: DefinedType): string[] {
  return replacePolicy(shape, settings).replaceOn.map((text) => formatPath(stepsOf(text)));
}

/** The paths of the dropped values that `replacing` covers. If state does not list those paths, every dropped value counts. */
export function droppedPaths(shape: Shape, applied: Json, replacing: readonly string[] | undefined): string[] {
  const { dropped } = mismatches(shape, applied);
  return textsOf(dropped.filter((steps) => replacing?.some((text) => overlap(steps, stepsOf(text))) ?? true));
}

/** The properties that replace the object and have no stored value, and that are required or are new to the schema. */
export function addedReplacingPaths(type: DefinedType, applied: Json, replacing: readonly string[] | undefined): string[] {
  const current = replacingPaths(type);
  const isIn = (texts: readonly string[], steps: Steps): boolean => texts.some((text) => overlap(steps, stepsOf(text)));
  const added = mismatches(type.shape, applied).unset
    .filter(({ steps, required }) => isIn(current, steps) && (required || (replacing !== undefined && !isIn(replacing, steps))));
  return textsOf(added.map(({ steps }) => steps));
}

/** It is empty for an OpenAPI type, which has no code that could convert a value. */
export function upgradeAdvice({ settings }: DefinedType): Text {
  if (factsOf(settings).isFromSpec) return '';
  return fix('definition', 'If the value has a new form, raise `x-version` and convert it in the handler\'s upgrade.');
}

export function droppedValueError(
  name: string,
  type: DefinedType,
  id: string,
  dropped: readonly string[],
  causes: readonly string[],
): DiagnosticError {
  const cause = causes.length > 0 ? ` because of ${causes.join(', ')}` : '';
  return new DiagnosticError(
    `${name}: the schema change would lose ${dropped.join(', ')}`,
    [
      `State has this value for the object "${id}", but the schema lacks it. The object would be replaced${cause}, and its delete would `
      + 'run without the value. State is unchanged.\n\n',
      fix('definition', 'If the property was renamed, give the new one `x-renamed-from` with the old name.'),
      upgradeAdvice(type),
      'If the property is no longer needed, first apply its removal with no other change.',
    ],
  );
}

function mismatches(root: Shape, applied: Json): { dropped: Steps[]; unset: { steps: Steps; required: boolean }[] } {
  const found: ReturnType<typeof mismatches> = { dropped: [], unset: [] };
  const visit = (shape: Shape, value: Json, steps: Steps): void => {
    if ('item' in shape && (Array.isArray(value) || isJsonObject(value))) {
      for (const item of Object.values(value)) visit(shape.item, item, [...steps, EVERY]);
    }
    if (shape.kind !== 'object' || !isJsonObject(value)) return;
    const settable = shape.properties.filter(({ readOnly }) => !readOnly);
    const strays = Object.keys(value).filter((key) => value[key] !== null && !settable.some(({ name }) => name === key));
    found.dropped.push(...strays.map((key) => [...steps, key]));
    for (const { name, required, writeOnly, shape: child } of settable) {
      if (value[name] !== undefined) visit(child, value[name], [...steps, name]);
      // A write-only value may have been sent without being stored.
      else found.unset.push({ steps: [...steps, name], required: required && !writeOnly });
    }
  };
  visit(root, applied, []);
  return found;
}

/** Whether one path is the other, or is within it. */
function overlap(left: Steps, right: Steps): boolean {
  return left.slice(0, right.length).every((step, index) => step === EVERY || right[index] === EVERY || step === right[index]);
}

function stepsOf(text: string): Steps {
  return parsePath(text) ?? [text];
}

function textsOf(paths: readonly Steps[]): string[] {
  return [...new Set(paths.map(formatPath))];
}
