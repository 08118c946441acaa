import { Origin } from './construct-file';
import { literal } from './source-text';
import { JsonSchema } from '../../contract/types';

export function schemaOrigin(schema: JsonSchema): Origin {
  return {
    props: (name) => `export interface ${name} extends stateful.ResourceTypeOptions {
  /** The code for all the type's resources. */
  readonly handler: stateful.Handler;
}`,
    constants: `const SCHEMA: unknown = ${literal(schema)};`,
    settings: 'schema: SCHEMA',
  };
}
