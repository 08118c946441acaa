import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { Provider } from '../../../provider/protocol/generated/tfplugin6_pb';
import { Lifetime } from '../../../provider/protocol/lifetime';
import { ACTION_RPCS } from '../../../provider/protocol/rpcs/action';
import { pack } from '../../../provider/protocol/wire/object';

test('progress that Terraform has no room for is counted, not kept', async () => {
  const { invokeAction } = Provider.method;
  const schema = { description: '', attributes: {} };
  let waiting = 0;
  const invoke = async (_config, _call, progress) => {
    for (const [line, backlog] of [['a', 0], ['b', 5e6], ['c', 5e6], ['d', 0], ['e', 5e6]] as const) {
      waiting = backlog;
      progress(line);
    }
  };
  const lifetime = new Lifetime(async () => ({ actions: { loud: { schema, validate() {}, invoke } } }) as never);
  const request = toBinary(invokeAction.input, create(invokeAction.input, { actionType: 'loud', config: pack({}, schema) }));
  const shown = [];
  const send = (bytes) => {
    const { type } = fromBinary(invokeAction.output, bytes);
    shown.push(type.case === 'progress' ? type.value.message : type.case);
  };
  await ACTION_RPCS.find(({ path }) => path.endsWith('/InvokeAction')).run(request, { send, backlog: () => waiting }, lifetime);
  const leftOut = (count) => expect.stringMatching(new RegExp(`left out.*: ${count}\\)`));
  expect(shown).toEqual(['a', leftOut(2), 'd', leftOut(1), 'completed']);
});
