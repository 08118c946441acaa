/*
 * The methods of a handler, by the name of their event. The type `Settings`, the provider's schema and checks, the checks at synth,
 * and the handlers for commands, modules and workers all come from this table. To add a method, add a row here, a prop to
 * `LifecycleCommands` in src/stateful-props.ts, and a method to `HandlerModule` in module.ts.
 */

type Served = 'all' | 'objects' | 'types';

export interface HandlerMethod {
  /** The HCL attribute that holds its command. */
  readonly attribute: string;
  /** The prop that holds its command in the construct library. */
  readonly prop: string;
  /** Its name in a handler module. */
  readonly moduleMethod: string;
  /** A command prints a `value`, writes `outputs` to `$STATEFUL_OUTPUT`, and gives a `boolean` as its exit code. */
  readonly returns: 'value' | 'outputs' | 'boolean' | 'nothing';
  /**
   * Whether it is create, read, update or delete. Every worker handles those, and their commands cannot be combined with a handler. Any
   * other method is sent only to a handler that declares it, and a command for it overrides the handler's method.
   */
  readonly isBasic: boolean;
  /** Which resources support it: all of them, objects and typed resources, or only typed resources. */
  readonly servedFor: Served;
  /** Whether it may run after the resource has left the configuration, so that state must keep a copy of its script. */
  readonly runsFromState: boolean;
  /** For the provider's schema. */
  readonly description: string;
}

export const HANDLER_METHODS = {
  create: {
    attribute: 'on_create',
    prop: 'onCreate',
    moduleMethod: 'create',
    returns: 'outputs',
    isBasic: true,
    servedFor: 'all',
    runsFromState: false,
    description: 'The command that creates the object. Default: `on_update` also creates it.',
  },
  read: {
    attribute: 'on_read',
    prop: 'onRead',
    moduleMethod: 'read',
    returns: 'value',
    isBasic: true,
    servedFor: 'all',
    runsFromState: true,
    description: 'The command that prints the real value. If the object does not exist, it exits with one of `gone_exit_codes`.',
  },
  update: {
    attribute: 'on_update',
    prop: 'onUpdate',
    moduleMethod: 'update',
    returns: 'outputs',
    isBasic: true,
    servedFor: 'all',
    runsFromState: false,
    description: 'The command that changes the object or repairs its drift.',
  },
  delete: {
    attribute: 'on_delete',
    prop: 'onDelete',
    moduleMethod: 'delete',
    returns: 'nothing',
    isBasic: true,
    servedFor: 'all',
    runsFromState: true,
    description: 'The command that deletes the object.',
  },
  ready: {
    attribute: 'is_ready',
    prop: 'isReady',
    moduleMethod: 'isReady',
    returns: 'boolean',
    isBasic: false,
    servedFor: 'all',
    runsFromState: false,
    description: 'A readiness check. After create and update, it runs repeatedly until it exits with 0.',
  },
  validate: {
    attribute: 'on_validate',
    prop: 'onValidate',
    moduleMethod: 'validate',
    returns: 'value',
    isBasic: false,
    servedFor: 'objects',
    runsFromState: false,
    description: 'Checks the desired value during the plan. It prints nothing, or a list of errors that each have a path and a message.',
  },
  normalize: {
    attribute: 'on_normalize',
    prop: 'onNormalize',
    moduleMethod: 'normalize',
    returns: 'value',
    isBasic: false,
    servedFor: 'objects',
    runsFromState: true,
    description: 'Prints the canonical form of its standard input. The desired and real values pass through it before they are compared.',
  },
  upgrade: {
    attribute: 'on_upgrade',
    prop: 'onUpgrade',
    moduleMethod: 'upgrade',
    returns: 'value',
    isBasic: false,
    servedFor: 'types',
    runsFromState: false,
    description: 'Converts the stored value and outputs to the schema\'s current x-version, and prints them.',
  },
  list: {
    attribute: 'on_list',
    prop: 'onList',
    moduleMethod: 'list',
    returns: 'value',
    isBasic: false,
    servedFor: 'types',
    runsFromState: false,
    description: 'The command that prints a list of all objects, each with its ID.',
  },
} as const satisfies Record<string, HandlerMethod>;

export type Event = keyof typeof HANDLER_METHODS;

export type CommandAttribute = typeof HANDLER_METHODS[Event]['attribute'];

export const METHODS = Object.values(HANDLER_METHODS);

/** An object with an entry for each method, under the attribute that holds its command, in the table's order. */
export function mapCommandAttributes<T>(make: (method: typeof HANDLER_METHODS[Event]) => T): Record<CommandAttribute, T> {
  return Object.fromEntries(METHODS.map((method) => [method.attribute, make(method)])) as Record<CommandAttribute, T>;
}

/** Whether this kind of resource has the method. Maps and strings are `classic`. */
export function hasMethod(kind: 'classic' | 'object' | 'typed', { servedFor }: HandlerMethod): boolean {
  return servedFor === 'all' || kind === 'typed' || (kind === 'object' && servedFor === 'objects');
}

/** The methods that a worker can declare in `methods`. */
export const OPTIONAL_EVENTS = (Object.keys(HANDLER_METHODS) as Event[]).filter((event) => !HANDLER_METHODS[event].isBasic);
