import { Json, Path } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { Declared } from '../../engine/drift/detector';
import { Rewrite } from '../../engine/drift/rewrites';
import { Comparison, comparisonOf } from '../../schema/compare-keywords';
import { defaultOf } from '../../schema/exact-numbers';
import { Shape, shapesAlong } from '../../schema/shape';

const REWRITES: Partial<Record<Comparison, Rewrite>> = { 'ignore-case': 'case', 'json': 'json', 'date-time': 'instant' };

/**
 * How the schema compares the value at a path. The nearest `x-compare` at or above the path applies, except that `unordered` applies only
 * to the array that has it.
 */
export function declaredAt(root: Shape, path: Path): Declared {
  const shapes = [root, ...shapesAlong(root, path)];
  const shape = shapes.at(-1);
  const inherited = shapes.map((each) => each && comparisonOf(each.keywords)).filter((own) => own && own !== 'unordered').at(-1);
  const rewrite = inherited && REWRITES[inherited];
  const isUnordered = shape !== undefined && (shape.kind === 'set' || comparisonOf(shape.keywords) === 'unordered');
  return {
    rewrites: [...rewrite ? [rewrite] : [], ...isUnordered ? ['order' as const] : []],
    isExact: inherited === 'exact',
    isNullable: shape?.nullable,
    get default(): Json | undefined {
      return shape && (defaultOf(shape.keywords) ?? fromPlain(shape.keywords['x-server-default'] ?? null));
    },
  };
}
