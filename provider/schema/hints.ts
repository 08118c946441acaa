import { JsonSchema } from '../settings/types';

/** What a spec says about good values for one type. The type's own schema leaves this out. */
export interface Hints {
  /** The whole spec, in which references are resolved. */
  readonly root: JsonSchema;
  /** The spec's own schemas of the inputs. */
  readonly properties: JsonSchema;
  /** The same for the parameters of create's path, in their order. */
  readonly parameters: readonly JsonSchema[];
  /** An example of create's whole body. */
  readonly example?: unknown;
  /** The PUT beside the type's update, as an option names it. */
  readonly put?: string;
}
