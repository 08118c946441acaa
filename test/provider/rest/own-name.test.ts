import { scriptedApi } from './scripted-api';

test.each([
  [{}, { age: 2 }],
  [{ update_needs: { name: 'name' } }, { name: 'rex', age: 2 }],
  [{ create: { method: 'POST', path: '/pets', fields: ['name'] } }, { name: 'rex', age: 2 }],
])('with %j, a PATCH that keeps the name sends %j', async (options, body) => {
  const { update, requests } = await scriptedApi({ 'PATCH /pets/rex': [[204]] }, {
    id_property: 'name',
    create: { method: 'POST', path: '/pets/{id}' },
    update: { method: 'PATCH', path: '/pets/{id}', fields: ['name', 'age'] },
    ...options,
  });
  await update({ name: 'rex', age: 2 }, 'rex');
  expect(JSON.parse(requests[0].body)).toEqual(body);
});
