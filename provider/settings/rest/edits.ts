import { PagingOption, readPaging } from './lists';
import { parsePath } from '../../core/paths';
import { Fields, filledText, flag, listOf, mapOf, numberWhere, objectOf, Reader, refuse, text } from '../../core/readers';

/* The options that correct a spec, and the details of how a REST type changes an object. The field names are released, as in HCL. */

/** See `OpenApiOverride` in the library. */
export interface Override {
  readonly stable?: boolean;
  readonly replace?: boolean;
  readonly sensitive?: boolean;
  readonly write_only?: boolean;
  readonly read_only?: boolean;
  readonly computed?: boolean;
  readonly ordered?: boolean;
  readonly compare?: string;
  readonly read_as?: string;
  readonly attribute?: string;
  readonly key?: boolean;
  readonly omit?: boolean;
}

/** The options that decide whether a read has found an object. */
export interface Presence {
  /** Paths in the object, and the text of the values that together mean that it has been deleted. Empty if nothing does. */
  readonly gone_when?: Readonly<Record<string, string>>;
  /** The statuses that mean that there is no such object. Default: 404 and 410. */
  readonly gone_statuses?: readonly number[];
  /** Text that is in the API's own answer for a missing object, and not in that of a proxy or gateway. */
  readonly gone_text?: string;
  /** For how long a new object may still be reported as missing. */
  readonly read_after_create_seconds?: number;
}

export interface EditSelection extends Presence {
  readonly overrides?: Readonly<Record<string, Override>>;
  readonly overlay_file?: string;
  readonly paging?: PagingOption;
  /** The key that requests are wrapped in, where the spec omits it. */
  readonly request_key?: string;
  /** The properties that the server returns and the spec omits, each with its type. */
  readonly outputs?: Readonly<Record<string, string>>;
  /** The properties that update must be sent, where the spec does not require them. */
  readonly update_needs?: readonly string[];
  /** The properties that update must not be sent. A change of one replaces the object. */
  readonly update_omits?: readonly string[];
}

export interface HttpEdits extends Presence {
  /** The fields that update must be sent, as the API names them, each with the path at which read gives it. */
  readonly update_needs?: Readonly<Record<string, string>>;
  /** The parts of the ID, a parent's name or `id`, that can change without a replacement. */
  readonly movable?: readonly string[];
  /** The events for which the spec mentions `If-Match` or an `ETag`. */
  readonly if_match?: Readonly<Partial<Record<'update' | 'delete', 'declared' | 'offered'>>>;
}

const override = objectOf<Override>({
  stable: flag,
  replace: flag,
  sensitive: flag,
  write_only: flag,
  read_only: flag,
  computed: flag,
  ordered: flag,
  compare: filledText,
  read_as: filledText,
  attribute: filledText,
  key: flag,
  omit: flag,
});

const goneWhen: Reader<Record<string, string>> = (value, path) => {
  const marks = mapOf(text)(value, path);
  if (Object.keys(marks).length !== Object.keys(value ?? {}).length) refuse(path, 'cannot hold null');
  const stray = Object.keys(marks).find((key) => !parsePath(key)?.length);
  return stray === undefined ? marks : refuse(path, `has ${JSON.stringify(stray)}, which is not a path such as "meta.deleted"`);
};

/** The statuses that are left out are about the credentials, the load or a gateway, and say nothing of an object. */
export function mayMeanGone(status: number): boolean {
  return Number.isInteger(status) && status >= 400 && status <= 500 && ![401, 407, 408, 429].includes(status);
}

export const PRESENCE: Fields<Presence> = {
  gone_when: goneWhen,
  gone_statuses: listOf(numberWhere(mayMeanGone, 'a status from 400 to 500, other than 401, 407, 408 and 429'), 1),
  gone_text: filledText,
  read_after_create_seconds: numberWhere((seconds) => seconds >= 0 && Number.isFinite(seconds), 'a number of seconds, 0 or more'),
};

const OUTPUT_TYPES = ['string', 'number', 'boolean', 'any'];

const outputType: Reader<string> = (value, path) =>
  OUTPUT_TYPES.find((type) => type === value) ?? refuse(path, `must be one of ${OUTPUT_TYPES.join(', ')}`);

export const EDIT_SELECTION: Fields<EditSelection> = {
  ...PRESENCE,
  overrides: mapOf(override),
  overlay_file: filledText, paging: readPaging,
  request_key: filledText,
  outputs: mapOf(outputType),
  update_needs: listOf(filledText),
  update_omits: listOf(filledText),
};

const condition: Reader<'declared' | 'offered'> = (value, path) =>
  (value === 'declared' || value === 'offered' ? value : refuse(path, 'must be declared or offered'));

export const HTTP_EDITS: Fields<HttpEdits> = {
  ...PRESENCE,
  update_needs: mapOf(text),
  movable: listOf(text),
  if_match: objectOf<NonNullable<HttpEdits['if_match']>>({ update: condition, delete: condition }),
};
