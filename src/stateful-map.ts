import { Token } from 'cdktf';
import { Construct } from 'constructs';
import { realOf } from './private/map-string/real';
import { ClassicWiring, wire } from './private/map-string/wiring';
import { describe, Prop } from './private/prop';
import { refuseIgnored } from './private/spelling';
import { isToken } from './private/values';
import { StatefulProps } from './stateful-props';
import { StatefulValue } from './stateful-value';
import { MAX_CLASSIC_VALUE_BYTES } from '../provider/core/limits';

/** Properties for `StatefulMap`. */
export interface StatefulMapProps extends StatefulProps {
  /** The value that the object should have. Commands receive it as JSON on standard input. */
  readonly desired: Record<string, string>;

  /**
   * The value that the object really has, for drift detection. Use it instead of `onRead` when Terraform already knows that value.
   * @default - what `onRead` prints
   */
  readonly real?: Record<string, string>;
}

/** Manages an object whose value is a map of strings, by running your commands. Terraform shows their output while they run. */
export class StatefulMap extends StatefulValue {
  /** The Terraform type name, for test matchers such as `toHaveResource`. */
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

  /** The value that `onRead` gives once create or update has finished. It is null if the object is gone, and sensitive if `desired` is. */
  public get real(): Record<string, string> {
    return Token.asStringMap(realOf(this, this._wiring));
  }

  /** Returns `real` for one instance, by its index with `count` or by its key with `forEach`. */
  public realOf(key: string | number): Record<string, string> {
    return Token.asStringMap(realOf(this, this._wiring, key));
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
