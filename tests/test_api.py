import doctest
import inspect
import shutil

import pytest

from gtoc8gui import api

FUNCTIONS = [name for name in api.__all__ if inspect.isfunction(getattr(api, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_explains_each_parameter_and_its_example_works(
    name, sample_path, tmp_path, monkeypatch
):
    function = getattr(api, name)
    for parameter in inspect.signature(function).parameters:
        assert f"    {parameter}: " in function.__doc__
    monkeypatch.chdir(tmp_path)
    shutil.copy(sample_path, "mission.gtoc8")
    (examples,) = doctest.DocTestFinder().find(function, globs=dict(vars(api)))
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed
