import { membersOf } from './merge';
import { requestOf } from './request';
import { Operation, Spec } from './spec';
import { flatten } from '../../schema/flatten';

/* What the spec says that an operation takes and answers, as far as it shows what the operation is for. */

export function statusesOf(spec: Spec, { definition }: Operation): string[] {
  return Object.keys(spec.resolve(definition.responses));
}

export function takesBody(spec: Spec, operation: Operation): boolean {
  return operation.definition.requestBody !== undefined || ['body', 'formData'].some((it) => spec.parameters(operation, it).length > 0);
}

export function fieldsOf(spec: Spec, operation: Operation): string[] {
  return Object.keys(membersOf(requestOf(spec, operation)?.schema, spec.root).properties);
}

export function answersList(spec: Spec, operation: Operation): boolean {
  return flatten(spec.response(operation), spec.root).keywords.type === 'array';
}

/** Whether the operation answers 204 with no body. Such a read shows only whether the object exists. */
export function answersNothing(spec: Spec, operation: Operation): boolean {
  return statusesOf(spec, operation).includes('204') && spec.response(operation) === undefined;
}

export function answersBareValue(spec: Spec, operation: Operation): boolean {
  const responses = spec.resolve(operation.definition.responses);
  const plain = ['201', '200'].map((status) => spec.resolve(spec.resolve(spec.resolve(responses[status]).content)['text/plain']).schema);
  const { type } = flatten(spec.response(operation) ?? plain.find(Boolean), spec.root).keywords;
  return type === 'string' || type === 'integer' || type === 'number';
}

/** Whether both answer with the same kind of object. One may give more of it than the other. */
export function answerAlike(spec: Spec, one: Operation, other: Operation): boolean {
  const [few, many] = [one, other].map((operation) => Object.keys(membersOf(spec.response(operation), spec.root).properties))
    .sort((a, b) => a.length - b.length);
  return few.length > 0 && few.every((name) => many.includes(name));
}

/** The operation's summary and ID, as lower-case words. */
export function titleOf({ definition: { summary, operationId } }: Operation): string {
  return [summary, operationId].filter((it) => typeof it === 'string').join(' ').replace(/([a-z])([A-Z])|_/g, '$1 $2').toLowerCase();
}
