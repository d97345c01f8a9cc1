"""Commands as new users typed them, with what each must print, warn of or refuse."""

import base64

import pytest
from support import reference

from hilbring.cli.application import run


@pytest.mark.filterwarnings("always::hilbring.InputWarning")
@pytest.mark.parametrize("case", reference("inputs"), ids=lambda case: f"{case['kind']}: {case['argv'][-1]}")
def test_real_input(case, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in case.get("files", {}).items():
        data = content.encode() if isinstance(content, str) else base64.b64decode(content["base64"])
        (tmp_path / name).write_bytes(data)
    status = run(case["argv"])
    output, errors = capsys.readouterr()
    if "refused" in case or (case.get("prints_or_refused") and status):
        assert (status, output) == (2, "")
        assert case.get("refused", "limit") in errors.partition("hilbring: error:")[2]
    else:
        assert status == 0, errors
        assert output == case["prints"] + "\n" if "prints" in case else output.strip()
        assert ("hilbring: warning:" in errors) == case.get("warns", False), errors
