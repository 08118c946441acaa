import { forAbsence } from '../../../provider/cli/check/all/proposals';

function corrections(status, body) {
  const exchange = { method: 'GET', url: new URL('http://127.0.0.1/things/k1'), status, body, text: JSON.stringify(body) ?? '' };
  return forAbsence({ http: {} } as never, exchange, ['k1']).map(({ correction }) => correction);
}

test('another status for an absent object is proposed with the text that came with it', () => {
  expect(corrections(400, { errors: ['No thing at k1/'] })).toEqual([{ goneStatuses: [400, 404, 410], goneText: 'No thing at' }]);
});

test.each([[undefined], [{ errors: [] }], [{ code: 17 }]])('a status is not proposed without a text: %j', (body) => {
  expect(corrections(400, body)).toEqual([]);
});
