import { IResolvable } from 'cdktf';

/**
 * Tokens for the parts of a JSON result, by paths such as `a.b[0]` or `labels["app.name"]`. The empty path is the whole value.
 * `disks[*].zone` gives a list, with the zone of each disk.
 */
export interface IOutputs {
  /** A value of any type. */
  output(path: string): IResolvable;

  /** A string; a number or boolean gives its text. */
  outputString(path: string): string;

  /** A number. */
  outputNumber(path: string): number;

  /** A boolean. */
  outputBoolean(path: string): IResolvable;

  /** A list of strings. */
  outputList(path: string): string[];
}

/** One instance of a resource under `count` or `forEach`. */
export interface IResourceInstance extends IOutputs {
  /** The instance's ID. */
  readonly id: string;
}

/** One instance of a `StatefulObject`. */
export interface IObjectInstance extends IResourceInstance {
  /** The SHA-256 of the instance's desired value. */
  readonly hash: string;
}
