export const text = { type: 'string' };
export const object = (properties: object, rest = {}) => ({ type: 'object', properties, ...rest });
export const list = (items: object, rest = {}) => ({ type: 'array', items, ...rest });
