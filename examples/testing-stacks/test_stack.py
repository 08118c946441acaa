from pathlib import Path

import pytest
from cdktf import Testing as Cdktf  # Renamed, because pytest collects each class whose name starts with Test.
from cdktf_stateful import StatefulMap, StatefulTesting

from generated.user import User
from stack import TeamStack


def test_resources():
    json = StatefulTesting.synth(TeamStack(Cdktf.app(), "team"), True)
    assert Cdktf.to_have_resource_with_properties(json, StatefulMap.TF_RESOURCE_TYPE, {"on_delete": 'rm "${FILE}"'})
    assert Cdktf.to_have_resource_with_properties(json, User.TF_RESOURCE_TYPE, {"user_name": "alice"})


def test_snapshot():
    assert StatefulTesting.snapshot(TeamStack(Cdktf.app(), "team")) == Path("snapshot.json").read_text().strip()


def test_unknown_role():
    stack = TeamStack(Cdktf.app(), "team")
    User(stack, "bob", resource_type=stack.users, user_name="bob", role="owner")
    with pytest.raises(RuntimeError, match="desired.role does not suit the schema"):
        StatefulTesting.synth(stack, True)
