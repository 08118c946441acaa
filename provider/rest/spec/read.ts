import { acceptFor } from './accept';
import { statusesOf } from './answers';
import { Bodies, bodiesOf, Sent } from './bodies';
import { correctedBodies } from './corrected-bodies';
import { clearedValues } from './cleared';
import { deleteWithBody } from './delete-body';
import { Draft } from './draft';
import { withEdits } from './edits';
import { idHolderOf } from './id-holder';
import { addIdentity, Identity, renamed } from './identity';
import { withList } from './lists';
import { withSecretContent } from './marks';
import { Merger } from './merge';
import { findOperations } from './operations';
import { withParameters } from './parameters';
import { routeOf } from './route';
import { Operation, readSpec, Spec } from './spec';
import { HttpOperation, HttpOperations, OpenApiSelection, OpenApiType } from '../../settings/rest/spec';
import { UNKNOWN_CONNECTION } from '../../settings/rest/parameters';
import { JsonSchema } from '../../settings/types';

const MAX_SCHEMAS = 2000;
const DEPTHS = [10, 6, 4, 3, 2, 1];

/** The schema and the operations of one collection. */
export function readOpenApi(file: string, selection: OpenApiSelection, supplied = UNKNOWN_CONNECTION): OpenApiType {
  return prepareOpenApi(file, selection, supplied)();
}

/** Reads the files now, and leaves the rest of `readOpenApi` to the function that it gives. */
export function prepareOpenApi(file: string, selection: OpenApiSelection, supplied = UNKNOWN_CONNECTION): () => OpenApiType {
  const spec = readSpec(file, selection.overlay_file);
  return () => typeIn(spec, selection, supplied);
}

export function typeIn(spec: Spec, selection: OpenApiSelection, supplied = UNKNOWN_CONNECTION): OpenApiType {
  const draft = draftOf(spec, selection);
  const identity = addIdentity(draft);
  const http = withParameters(draft, withList(draft, operationsOf(draft, identity)), supplied);
  const required = [...new Set(draft.required.map((name) => renamed(identity, name)))];
  const schema = { type: 'object', properties: draft.properties, required };
  return withEdits(draft, { schema, http, ...identity.isIdGuess && { isIdGuess: true } });
}

function draftOf(spec: Spec, selection: OpenApiSelection): Draft {
  const found = findOperations(spec, selection);
  const bodies = correctedBodies(bodiesOf(spec, found, selection.response_key), selection);
  const required = bodies.create.required.filter((name) => Object.hasOwn(bodies.create.properties, name));
  const idHolder = selection.id_property === undefined ? idHolderOf(spec, found, bodies) : undefined;
  const chosen = idHolder === undefined ? selection : { ...selection, id_property: 'id' };
  const properties = withSecretContent(found, mergedProperties(spec, bodies));
  return { spec, selection: chosen, idHolder, found, bodies, properties, required };
}

function operationsOf(draft: Draft, identity: Identity): HttpOperations {
  const { spec, selection, found, bodies } = draft;
  const create = describe(draft, identity, found.create, bodies.create);
  const mayConflict = create.method === 'POST' && create.path.includes('{id}') && statusesOf(spec, found.create).includes('409');
  return {
    create: { ...create, ...idempotencyHeaderOf(spec, found.create), ...mayConflict && { may_conflict: true } },
    read: found.read && describe(draft, identity, found.read),
    update: found.update && bodies.update.contentType
      ? { ...describe(draft, identity, found.update, bodies.update), ...clearedValues(draft) }
      : undefined,
    delete: deleteWithBody(draft, identity) ?? (found.delete && describe(draft, identity, found.delete)),
    ...identity.traits,
    parents: identity.parents,
    id_property: identity.idProperty,
    ...draft.idHolder && { id_holder: draft.idHolder },
    id_alias: identity.alias,
    response_key: bodies.responseKey,
    accept: acceptFor([found.read, found.create, found.update, found.delete].map((operation) => spec.responseTypes(operation))),
    ...selection.job && { job: selection.job },
  };
}

function describe(draft: Draft, identity: Identity, operation: Operation, sent?: Sent): HttpOperation {
  const fields = Object.keys(sent?.properties ?? {}).map((name) => renamed(identity, name));
  return {
    method: operation.method,
    path: routeOf(draft.found, identity, operation),
    ...sent?.contentType && { content_type: sent.contentType, fields, request_key: sent.key },
    ...sent?.body_format && { body_format: sent.body_format },
    ...sent?.encoding && { encoding: sent.encoding },
  };
}

function idempotencyHeaderOf(spec: Spec, create: Operation): Pick<HttpOperation, 'idempotency_header'> {
  const name = spec.parameters(create, 'header').map((header) => String(header.name)).find((text) => /^(x-)?idempotency-key$/i.test(text));
  return name === undefined ? {} : { idempotency_header: name };
}

/** Real specs link every type to every other, so the depth is reduced until the schema is small enough. */
function mergedProperties(spec: Spec, { create, update, read, created }: Bodies): Record<string, JsonSchema> {
  const sent = { ...update.properties, ...create.properties };
  const onlyCreated = Object.fromEntries(Object.entries(created).filter(([name]) => !Object.hasOwn(sent, name)));
  let properties: Record<string, JsonSchema> = {};
  for (const depth of DEPTHS) {
    const merger = new Merger(spec.root, depth, MAX_SCHEMAS);
    const unread = Object.fromEntries(Object.entries(onlyCreated).filter(([name]) => !Object.hasOwn(read, name)));
    properties = { ...merger.properties(sent, read), ...merger.properties({}, unread) };
    if (merger.count <= MAX_SCHEMAS) break;
  }
  return properties;
}
