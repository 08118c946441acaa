import { jsonInPrivate } from '../../provider/sdk/runtime/private-state';

/** The JSON in a built resource's private state, in which a search for a secret would find it. */
export function privateTextOf(privateState: string) {
  const text = jsonInPrivate(privateState);
  expect(text).toContain('"memo":');
  return text;
}

/** The same for each resource in the text of a state file. */
export function privateTextsIn(state: string) {
  return [...state.matchAll(/"private": ?"([^"]+)"/g)].map(([, text]) => privateTextOf(atob(text)));
}
