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

/** Properties for `StatefulString`. */
export interface StatefulStringProps extends StatefulProps {
  /** The value that the object should have. Commands receive it as plain text on standard input. */
  readonly desired: string;

  /**
   * The value that the object really has, for drift detection. Use it instead of `onRead` when Terraform already knows that value.
   * @default - what `onRead` prints
   */
  readonly real?: string;
}

/** Manages an object whose value is a string, by running your commands. Terraform shows their output while they run. */
export class StatefulString extends StatefulValue {
  /** The Terraform type name, for test matchers such as `toHaveResource`. */
  public static readonly tfResourceType: string = 'stateful_string';

  /** @internal */
  protected readonly _wiring: ClassicWiring;

  public constructor(scope: Construct, id: string, props: StatefulStringProps) {
    super(scope, id);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulString');
    const desired = checkString(prop.at('desired'), props?.desired);
    const real = props.real === undefined ? undefined : checkString(prop.at('real'), props.real);
    const noKeys = 'lists keys, but a string has none.';
    if (props.replaceOn) prop.at('replaceOn').refuse(`${noKeys} To replace on every change, give onCreate and no onUpdate.`);
    if (props.ignoreDrift) prop.at('ignoreDrift').refuse(`${noKeys} To ignore drift, leave out onRead.`);
    this._wiring = wire(this, { type: 'stateful_string', desired, real }, props);
  }

  /** The value that `onRead` gives once create or update has finished. It is null if the object is gone, and sensitive if `desired` is. */
  public get real(): string {
    return Token.asString(realOf(this, this._wiring));
  }

  /** Returns `real` for one instance, by its index with `count` or by its key with `forEach`. */
  public realOf(key: string | number): string {
    return Token.asString(realOf(this, this._wiring, key));
  }
}

function checkString(prop: Prop, value: unknown): unknown {
  if (typeof value !== 'string' && !isToken(value)) {
    prop.refuse(`must be a string, but is ${describe(value)}. Use StatefulMap or StatefulObject for other values.`);
  }
  return prop.json(value, MAX_CLASSIC_VALUE_BYTES);
}
