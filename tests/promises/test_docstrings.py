"""Every public name shows an example, and the example is true."""

import doctest

import pytest

import survsearch


@pytest.mark.parametrize("name", survsearch.__all__)
def test_a_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    docstring = getattr(survsearch, name).__doc__ or ""
    examples = doctest.DocTestParser().get_doctest(docstring, {}, name, None, 0)
    assert any(example.want for example in examples.examples), f"{name} has no example with a result"
    assert doctest.DocTestRunner(verbose=False).run(examples).failed == 0
