import { Fleet, KINDS, pairs, twice } from './support/fleet';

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

test('when a create is stopped and its construct removed, delete runs with read, and is skipped with a warning without', async () => {
  const fleet = new Fleet(KINDS[0]);
  const names = pairs(['thing']);
  fleet.synth(twice({ thing: { value: 'a:1' } }));
  fleet.faults(...pairs(['thing'], '.hold-create'));
  const run = await fleet.start();
  await fleet.held(names);
  names.forEach((name) => fleet.put(name, 'a:1'));
  run.interrupt();
  await run.done;
  await fleet.stopped(names);
  fleet.takeEvents();

  fleet.faults();
  fleet.synth({});
  expect(await fleet.apply('succeeds', { thing: ['delete a:1'] })).toMatch(/thing_blind: delete was skipped.*remove it by hand/);
  expect(fleet.objects()).toEqual(['thing_blind.a']);
});
