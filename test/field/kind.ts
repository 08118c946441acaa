import { json } from './servers/request';
import { Request, Server } from './servers/server';

/**
 * A kind of object that users want, with one value in it that the trial follows. Every function uses plain requests.
 * If typescript/SERVER/NAME.ts exists, its default export is added to the type's options, and counts as an edit.
 */
export interface Kind<Value = unknown> {
  readonly name: string;
  /** Finds the generated type, by the path of its delete or else its read. Without it, the TypeScript file defines the type. */
  readonly path?: string | RegExp;
  /** The value to create and, if the object has anything to change, the value to update to. */
  readonly values: readonly [Value, Value?];
  /** The object's own path has no update, so a change may replace it. */
  readonly replaces?: boolean;
  /** The server never returns one of the arguments, so an import may be followed by an update. */
  readonly hasUnreadable?: boolean;
  /** The resource's arguments, in Terraform's JSON syntax. */
  resource(value: Value): object;
  /** Makes the parents, so that no kind depends on another. */
  prepare?(request: Request): Promise<unknown>;
  /** The value on the server, or undefined if the object is absent. */
  observe(request: Request): Promise<Value | undefined>;
  /** Absent if the API cannot change the object. */
  change?(request: Request, value: Value): Promise<unknown>;
  remove(request: Request): Promise<unknown>;
}

export interface Field {
  /** The provider's name, which is also that of the server's directory in .tools. */
  readonly name: string;
  start(): Promise<Server>;
  /** The provider's argument that takes the server's token. */
  readonly credential: 'token' | 'api_key';
  readonly parallelism?: number;
  /** Names all that is on the server, to show what `check` has left or removed. */
  inventory(server: Server): Promise<string[]>;
  readonly kinds: readonly Kind[];
}

/** The JSON at a route, or undefined after a 404. */
export async function find(request: Request, route: string) {
  const answer = await request('GET', route);
  return answer.status === 404 ? undefined : json(async () => answer, 'GET', route);
}
