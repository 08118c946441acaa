import { filledText, listOf, objectOf, text } from '../../core/readers';

/** Where the spec serves an operation that has `servers` of its own. It changes the path of `base_url`, and never its origin. */
export interface OwnServer {
  /** As the spec gives it. It may be relative. */
  readonly url: string;
  /** The end of the main server's path, which `to` takes the place of. Default: the whole path, as the spec has no main server. */
  readonly from?: string;
  readonly to: string;
  /** If the server is on another host: the origins of the main servers, which do not have the operation. */
  readonly not_at?: readonly string[];
}

export const readOwnServer = objectOf<OwnServer>({ url: filledText, from: text, to: text, not_at: listOf(filledText) });
