import { IResolvable } from 'cdktf';

/**
 * Methods that return tokens for parts of a JSON result.
 *
 * Each takes a path such as `a.b[0]` or `labels["app.name"]`. The empty path selects the whole value, and `disks[*].zone` selects a list
 * with the zone of each disk.
 */
export interface IOutputs {
  /** Returns the value at a path, whatever its type. */
  output(path: string): IResolvable;

  /** Returns the value at a path as a string. A number or a boolean is converted to text. */
  outputString(path: string): string;

  /** Returns the value at a path as a number. */
  outputNumber(path: string): number;

  /** Returns the value at a path as a boolean. */
  outputBoolean(path: string): IResolvable;

  /** Returns the value at a path as a list of strings. */
  outputList(path: string): string[];
}

/** One instance of a resource that has `count` or `forEach`. */
export interface IResourceInstance extends IOutputs {
  /** The instance's ID. */
  readonly id: string;
}

/** One instance of a `StatefulObject`. */
export interface IObjectInstance extends IResourceInstance {
  /** The SHA-256 of the instance's desired value. */
  readonly hash: string;
}
