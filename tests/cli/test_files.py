import pytest

from proofs.commands import UsageError
from proofs.commands.cases import read_cases
from proofs.runtime.files import Unreadable, read_text

TEXT = "Erdös: 2·n ± 1\nsecond line\n"
GOOD = '{"claim": "n = n", "for": "n>=1"}'


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252"]
)
def test_encodings_and_line_ends(saved, encoding, newline):
    assert read_text(saved(TEXT.replace("\n", newline).encode(encoding))) == TEXT


def test_one_legacy_byte_does_not_garble_the_rest(saved):
    assert read_text(saved("n ≥ 1 ".encode() + b"\x96 \xe9")) == "n ≥ 1 – é"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.5 ...", "is a PDF"),
        (b"PK\x03\x04...", "zip archive"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("cut off".encode("utf-16")[:-1], "not valid utf-16"),
        (b"x" * 101, "larger than the limit"),
    ],
)
def test_what_is_not_text_is_named(saved, content, words):
    with pytest.raises(Unreadable, match=words):
        read_text(saved(content), limit=100)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(Unreadable, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(Unreadable, match="folder"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('{"claim": "n = n", ', "not JSON"),
        ("{", "not JSON"),
        ("n = n", "not JSON"),
        ("[1, 2]", "should be like"),
        ('{"for": "n>=1"}', '"claim" is missing'),
        ('{"claim": 3}', "not a string"),
        ('{"claim": "n = n", "for": 1}', '"for" is not a string'),
        (r'{"claim": "\sum k"}', "double each backslash"),
        (r'{"claim": "\frac12 = 1"}', "double each backslash"),
        ('{"claim": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_line_costs_that_line_alone(saved, line, words):
    first, bad, last = read_cases(saved(f"{GOOD}\n\n{line}\n{GOOD}"), "claim")
    assert [(case.line, case.text) for case in (first, last)] == [(1, "n = n"), (4, "n = n")]
    assert bad.line == 3
    assert words in bad.mistake


@pytest.mark.parametrize(
    "content",
    [
        f"{GOOD}\n\ufeff{GOOD}\n\x1a",
        f"[{GOOD}, {GOOD}]",
        '[\n {\n  "Claim": "n = n",\n  "For": ["n>=1"]\n },\n' + GOOD + "\n]",
        f"# two claims\n{GOOD},\n{GOOD}",
    ],
)
def test_other_layouts(saved, content):
    assert [(case.text, case.domain) for case in read_cases(saved(content), "claim")] == [
        ("n = n", "n>=1")
    ] * 2


def test_an_empty_batch_is_no_success(saved):
    with pytest.raises(UsageError, match="holds no claims"):
        read_cases(saved("\n \n"), "claim")
