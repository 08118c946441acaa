import { bodiesOf } from './bodies';
import { findOperations } from './operations';
import { requestOf } from './request';
import { bestOf, readSpec } from './spec';
import { valueAt } from '../../core/paths';
import { flatten } from '../../schema/flatten';
import { Hints } from '../../schema/hints';
import { OpenApiSelection, parametersIn } from '../../settings/rest/spec';

export function readHints(file: string, selection: OpenApiSelection): Hints {
  const spec = readSpec(file, selection.overlay_file);
  const found = findOperations(spec, selection);
  const { create, update } = bodiesOf(spec, found, selection.response_key);
  const content = spec.resolve(spec.resolve(found.create.definition.requestBody).content);
  const media = spec.resolve(content[bestOf(Object.keys(content)) ?? '']);
  const whole = media.example ?? spec.resolve(Object.values(spec.resolve(media.examples))[0]).value
    ?? flatten(requestOf(spec, found.create)?.schema, spec.root).keywords.example;
  const declared = spec.parameters(found.create, 'path');
  return {
    root: spec.root,
    properties: { ...update.properties, ...create.properties },
    parameters: parametersIn(found.create.path).map((name) => {
      const parameter = declared.find((other) => other.name === name) ?? {};
      return { ...parameter, ...flatten(parameter.schema, spec.root).keywords };
    }),
    example: valueAt(whole, create.key === undefined ? [] : [create.key]),
    put: found.update && spec.operation('PUT', found.update.path) && `PUT ${found.update.path}`,
  };
}
