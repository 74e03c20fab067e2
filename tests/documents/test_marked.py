"""Documents whose lines are marked with the verdicts that they may get."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared" / "documents" / "wrong"
_, *OWN = Path(__file__).with_name("marked.txt").read_text().split("\n=== ")
DOCUMENTS = dict(each.split("\n", 1) for each in OWN) | {
    each.name: each.read_text() for each in sorted(SHARED.glob("*.tex"))
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_each_mark_is_met(audit, name):
    records = audit(DOCUMENTS[name])
    marks = {
        number: line.split("%= ")[1].split("|")
        for number, line in enumerate(DOCUMENTS[name].split("\n"), 1)
        if "%= " in line
    }
    assert marks
    for number, mark in marks.items():
        own = [each for each in records if each.place.line == number]
        found = {"suspect" if each.outcome.suspect else each.outcome.verdict for each in own} - {
            "definition",
            "no-claim",
        }
        said = f"line {number}: {[(each.printed, each.outcome.reason, each.note) for each in own]}"
        if mark == ["none"]:
            assert found <= {"undecided", "suspect"}, said
        else:
            assert found, said
            assert found <= set(mark), said
