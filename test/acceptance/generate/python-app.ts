import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI, tool } from '../support';
import { CdktfApp } from '../support/cdktf-app';
import { list, object, text } from '../../support/schemas';

const TEXT = 'ends """ + 1/0 + """ \\N \0 😀 {x} "';
const NAMES = [
  'class', 'self', 'super', 'property', 'builtins', 'str', 'scope', 'node', 'count', 'toString', 'getStringAttribute', 'type', '2fa',
  'userId', 'user-id', 'user_id', 'a"b\\c', '😀', 'as_token', 'resourceType',
];
const strings = Object.fromEntries(NAMES.map((name) => [name, { ...text, description: TEXT }]));
const rule = object({ 'max-age': { type: 'number' }, 'on': { type: 'boolean' } });
const ODD = object({
  ...strings,
  nested: object(strings),
  byName: { additionalProperties: rule },
  rules: list(rule),
  note: { enum: [TEXT, null], default: null },
  apiKey: { ...text, writeOnly: true },
}, { description: TEXT, required: ['userId'] });

const pet = { content: { 'application/json': { schema: object({ id: { ...text, readOnly: true }, petName: text }) } } };
const SPEC = {
  openapi: '3.0.3',
  paths: {
    '/pets': { post: { requestBody: pet, responses: { 201: pet } } },
    '/pets/{id}': { get: { responses: { 200: pet } }, delete: { responses: { 204: {} } } },
  },
};

/** Runs beside the example's own tests, so that jsii starts once for both. */
const TESTS = `import json
from pathlib import Path

import cdktf
import pytest
from cdktf_stateful import Handler, StatefulResource

from generated.odd import Odd, OddByNameInput, OddNestedInput, OddRulesInput, OddType, OddWriteOnly
from generated.pets import Pets, PetsType
from generated.user import User
from stack import TeamStack


def test_names_and_specs():
    stack = cdktf.TerraformStack(cdktf.App(outdir="odd.out"), "odd")
    odds = OddType(stack, "odds", handler=Handler.from_module("users.py"), lock_name="odds")
    first = Odd(
        stack, "first", resource_type=odds, class_value="c", self_value="s", property="p", str="t", count_value="n", value_2fa="2",
        user_id="u1", user_id_value="u2", user_id_value2="u3", nested=OddNestedInput(a_b_c="q"), write_only=OddWriteOnly(api_key="k"),
        by_name={"maxAge": OddByNameInput(max_age=1, on=False)}, rules=(OddRulesInput(max_age=3), {"max-age": 2}),
    )
    Odd(stack, "second", resource_type=odds, user_id_value2=first.nested.a_b_c, count=2, depends_on=[first])
    Pets(stack, "rex", resource_type=PetsType(stack, "pets", base_url="http://127.0.0.1:1"), pet_name="Rex")
    stack.node.root.synth()

    resources = json.loads(Path("odd.out/stacks/odd/cdk.tf.json").read_text())["resource"]
    first, second = (resources["stateful_odd"][name] for name in ("first", "second"))
    assert {key: value for key, value in first.items() if key not in ("//", "construct")} == {
        "class": "c", "self": "s", "property": "p", "str": "t", "count_": "n", "_2fa": "2", "user_id": "u1", "user_id_": "u2",
        "user_id__": "u3", "nested": {"a_b_c": "q"}, "write_only": {"api_key": "k"},
        "by_name": {"maxAge": {"max_age": 1, "on": False}}, "rules": [{"max_age": 3}, {"max_age": 2}],
    }
    assert (second["count"], second["depends_on"]) == (2, ["stateful_odd.first"])
    assert 'stateful_odd.first.nested)["a_b_c"]' in second["user_id__"]
    assert resources["stateful_pets"]["rex"]["pet_name"] == "Rex"
    types = json.loads(Path("odd.out/stacks/odd/.stateful/types.json").read_text())["types"]
    assert types["odd"]["schema"] == json.loads(Path("odd.json").read_text())
    assert types["pets"]["schema"]["properties"]["petName"]["x-compare"] == "ignore-case"
    assert "x-job" in json.dumps(types["pets"]["handler"]).lower()


def test_wrong_uses():
    stack = TeamStack(cdktf.Testing.app(), "team")
    with pytest.raises(TypeError, match="user_name"):
        User(stack, "a", resource_type=stack.users)
    with pytest.raises(TypeError, match="home_path"):
        User(stack, "b", resource_type=stack.users, user_name="b", home_path="/b")
    with pytest.raises(TypeError, match="team/c: resource_type must be a OddType"):
        Odd(stack, "c", resource_type=stack.users, user_id_value2="c")
    with pytest.raises(AttributeError):
        StatefulResource.TF_RESOURCE_TYPE
    StatefulResource(stack, "d", resource_type=stack.users, desired={})
    with pytest.raises(RuntimeError, match="desired.userName does not suit the schema. It is required."):
        stack.node.root.synth()
`;

/** Generates Python classes, tests them with pytest and `terraform test`, and deploys one. `python` has the wheel installed. */
export async function testAndDeployGenerated(python: string, quiet: Record<string, string>): Promise<void> {
  const app = new CdktfApp().copyExample('testing-stacks');
  const env = { ...app.env, ...quiet, PATH: [tool('python/bin'), process.env.PATH].join(path.delimiter) };
  const generate = (...args: string[]) => app.run([process.execPath, CLI, 'generate', '--language', 'python', ...args]);
  app.write('odd.json', JSON.stringify(ODD));
  app.write('pets.json', JSON.stringify(SPEC));
  app.write('test_generated.py', TESTS);
  await generate('user.yaml', 'odd.json');
  await generate('user.yaml');
  await generate('--openapi', 'pets.json', '--path', '/pets',
    '--overrides', '{"petName": {"compare": "ignore-case", "writeOnly": false}}', '--job', '{"urlHeader": "X-Job"}');

  const [tested] = await Promise.all([
    app.run([python, '-m', 'pytest', '-vv', '--color=no'], { ...env, PYTHONPATH: tool('pytest/lib/python3.12/site-packages') }),
    app.run([python, 'stack.py'], env),
  ]);
  expect(tested.stdout).toContain(' 5 passed');

  const directory = 'cdktf.out/stacks/team';
  const terraform = async (...args: string[]) => (await app.terraform(directory, args, env)).stdout;
  fs.copyFileSync(app.path('team.tftest.hcl'), app.path(`${directory}/team.tftest.hcl`));
  await terraform('init');
  expect(await terraform('test')).toContain('2 passed, 0 failed');
  expect(['alice.json', 'settings.json'].filter((file) => app.exists(file))).toEqual([]);
  await terraform('apply', '-auto-approve');
  expect(JSON.parse(app.read('alice.json'))).toEqual({ userName: 'alice', role: 'reader', homeAddress: { zipCode: '10115' } });
}
