import { Construct } from 'constructs';
import { ClassicWiring, wire } from './private/classic-wiring';
import { describe, Prop } from './private/prop';
import { refuseIgnored } from './private/spelling';
import { isToken } from './private/values';
import { StatefulProps } from './stateful-props';
import { StatefulValue } from './stateful-value';
import { MAX_CLASSIC_VALUE_BYTES } from '../provider/core/limits';

export interface StatefulMapProps extends StatefulProps {
  /** The value that the object should have. Commands get it as JSON. */
  readonly desired: Record<string, string>;

  /**
   * The value that the object has, in place of `onRead`.
   * @default - what `onRead` prints
   */
  readonly real?: Record<string, string>;
}

/** An object whose value is a map of strings, kept by commands whose output streams live. */
export class StatefulMap extends StatefulValue {
  /** The type in Terraform, for test matchers such as `toHaveResource`. */
  public static readonly tfResourceType: string = 'stateful_map';

  /** @internal */
  protected readonly _wiring: ClassicWiring;

  public constructor(scope: Construct, id: string, props: StatefulMapProps) {
    super(scope, id);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulMap');
    const desired = checkMap(prop.at('desired'), props?.desired);
    const real = props.real === undefined ? undefined : checkMap(prop.at('real'), props.real);
    this._wiring = wire(this, { type: 'stateful_map', desired, real }, props);
  }
}

function checkMap(prop: Prop, map: Record<string, unknown>): unknown {
  if (isToken(map)) return map;
  const entries = prop.entries(prop.json(map, MAX_CLASSIC_VALUE_BYTES));
  return Object.fromEntries(entries.map(([key, value]) => {
    if (isToken(value)) return [key, value];
    if (typeof value === 'object') prop.at(key).refuse(`must be a string, but is ${describe(value)}. Use StatefulObject for other values.`);
    return [key, String(value)];
  }));
}
