import { fieldsOf } from './answers';
import { refuse } from './choice';
import { Draft } from './draft';
import { Identity } from './identity';
import { requestOf } from './request';
import { routeOf } from './route';
import { HttpOperation } from '../../settings/rest/spec';

/** The delete that has a body. `delete_body` goes with the delete operation, or else with the one that writes the object. */
export function deleteWithBody({ spec, selection, found, bodies }: Draft, identity: Identity): HttpOperation | undefined {
  const { delete_body: body } = selection;
  if (body === undefined && !found.isNamedByBody) return undefined;
  const operation = found.delete ?? found.update ?? (found.isSingleton ? found.create : undefined);
  const request = operation && requestOf(spec, operation);
  if (!operation || !request) {
    return refuse(
      operation ? `${operation.method} ${operation.path} takes no body` : `Nothing in ${selection.path} takes a body to delete with`,
      'Remove deleteBody (delete_body), or set deleteOperation (delete_operation) to an operation that takes it.',
    );
  }
  if (found.isNamedByBody && bodies.create.key !== undefined) {
    return refuse(`${operation.method} ${operation.path} takes a wrapped body`, 'Set deleteBody (delete_body) to that body.');
  }
  const isUpdate = operation.method === found.update?.method && operation.path === found.update.path;
  return {
    method: operation.method,
    path: routeOf(found, identity, operation),
    content_type: request.contentType.includes('*') ? 'application/json' : request.contentType,
    ...body ? { fields: Object.keys(body), body } : { fields: fieldsOf(spec, operation) },
    ...isUpdate && bodies.update.key !== undefined && { request_key: bodies.update.key },
    ...request.body_format && { body_format: request.body_format },
    ...request.encoding && { encoding: request.encoding },
  };
}
