"""`vibmond --check` on the shipped file, as editors on other systems save it."""

import os
import re

import pytest
from harness.programs import ROOT, VIBMOND, run

SHIPPED = (ROOT / "conf/vibmon.conf").read_text()
VALID = "is valid (sources: 1, channels: 1)"

SAVED_AS = {
    "utf-8": lambda text: f"# 78 ℃, 60 µm ✅\n{text}".encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "notepad unicode": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": lambda text: f"# Lüfter, 60 µm\n{text}".encode("cp1252"),
    "cp1251": lambda text: f"# Насос\n{text}".encode("cp1251"),
    "gbk": lambda text: f"# 水泵\n{text}".encode("gbk"),
    "cp932, ending in the byte of a backslash": lambda text: f"# 表\n{text}".encode("cp932"),
    "cp949": lambda text: f"# 펌프\n{text}".encode("cp949"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 12).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines at the end": lambda text: f"{text}\n\n\n".encode(),
}


def check(path, content, **options):
    path.write_bytes(content)
    return run(VIBMOND, "--check", "--config", path, **options)


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_shipped_file_is_valid_however_it_is_saved(tmp_path, form):
    result = check(tmp_path / "v.conf", SAVED_AS[form](SHIPPED))
    assert (result.returncode, result.stderr) == (0, "")
    assert VALID in result.stdout


@pytest.mark.parametrize("form", SAVED_AS)
def test_an_error_has_its_line_however_the_file_is_saved(tmp_path, form):
    content = SAVED_AS[form](SHIPPED.replace("highpass = 1000", "highpass = 800"))
    lines = content.replace(b"\0", b"").splitlines()
    line = next(number for number, text in enumerate(lines, 1) if b"highpass = 800" in text)

    result = check(tmp_path / "v.conf", content)
    assert result.returncode == 1
    assert f"v.conf:{line}: highpass: 800 is not one of 500, 1000, 2000 Hz" in result.stderr


@pytest.mark.parametrize("folder", ["Plant 2 (old) [copy]", "Насосы 水泵"])
def test_the_folder_and_the_locale_change_nothing(tmp_path, folder):
    (tmp_path / folder).mkdir()
    environment = {**os.environ, "LC_ALL": "C"}
    result = check(tmp_path / folder / "VIBMON.CONF", SHIPPED.encode(), env=environment)
    assert VALID in result.stdout


def test_an_empty_file_is_warned_of(tmp_path):
    assert "nothing is measured (only a warning)" in check(tmp_path / "v.conf", b"").stderr


@pytest.mark.parametrize("page", ["configuration", "alarms", "meters", "sources"])
def test_the_examples_in_the_manual_are_valid(tmp_path, page):
    manual = (ROOT / f"docs/{page}.md").read_text()
    examples = re.findall(r"```conf\n(.*?)```", manual, re.DOTALL)
    assert examples
    for example in examples:
        result = check(tmp_path / "v.conf", example.encode())
        assert (result.returncode, result.stderr) == (0, "")
