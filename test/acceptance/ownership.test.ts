import { Fleet, KINDS } from './support/fleet';

test('without read, a delete that failed on a second machine still runs on a third', async () => {
  const fleet = new Fleet(KINDS[0]);
  fleet.synth({ thing: { value: 'a:1', read: false } });
  await fleet.apply('succeeds', { thing: ['create a:1'] });
  fleet.synth({});
  fleet.forget();
  fleet.faults('thing.fail-delete');
  await fleet.apply('fails', { thing: ['delete a:1'] });
  fleet.forget();
  fleet.faults();
  await fleet.apply('succeeds', { thing: ['delete a:1'] });
  expect(fleet.objects()).toEqual([]);
});
