"""What to call a step, and where a reader finds it in a PDF that does not number its displays."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from string import ascii_lowercase

from proofs.claims.record import Place, Record
from proofs.notation.english import ordinal, sentence
from proofs.report.phrases import section_name, source_text


class Places:
    def __init__(self, records: Sequence[Record]) -> None:
        self._records = records
        self._position = {record.id: at for at, record in enumerate(records)}
        printed = [each for each in records if each.place.display is not None and not each.supplied]
        self._displays = {each.place.display: each.place for each in printed}
        self._with_rows = {each.place.display for each in printed if (each.place.row or 1) > 1}
        self._landmarks = {
            each.place.display or 0: name for each in reversed(printed) if (name := _landmark(each))
        }
        self._labels = self._unique_labels()

    def label(self, record: Record) -> str:
        """The fewest words that tell the step from all others."""
        return self._labels[record.id]

    def caption(self, record: Record) -> str:
        """What the label and the heading of the section leave unsaid."""
        place, label = record.place, self.label(record).lower()
        parts = ["supplied by the audit"] if record.supplied and record.corrects is None else []
        parts += [each for each in (place.statement or "", self._display(place)) if each.lower() not in label]
        return " · ".join(filter(None, [*parts, source_text(place)]))

    def in_print(self, record: Record) -> str:
        """Such as `Section 2, proof of Theorem 2.2, 3rd display, line 2`."""
        place = record.place
        parts = [section_name(place.section or ""), place.statement]
        if place.display is not None:
            parts += [self._counted(place), self._row(place)]
        elif not place.statement and (before := self._display_before(record)) is not None:
            parts.append(f"in the text after {self._reference(before)}")
        text = re.sub("^display ", "Display ", ", ".join(filter(None, parts)))
        return text or source_text(place) or self.label(record)

    def in_full(self, record: Record) -> str:
        printed, source = self.in_print(record), source_text(record.place)
        return printed if source in ("", printed) else f"{printed} ({source})"

    def _unique_labels(self) -> dict[str, str]:
        namesakes: dict[str, list[str]] = defaultdict(list)
        originals = {each.id for each in self._records if each.corrects is None}
        for record in self._records:
            if record.title or record.corrects not in originals:
                namesakes[self._plain_label(record)].append(record.id)
        labels = {
            name: f"{label} ({_letter(at)})" if len(names) > 1 else label
            for label, names in namesakes.items()
            for at, name in enumerate(names)
        }
        corrections = (each for each in self._records if each.id not in labels)
        return labels | {each.id: f"{labels[str(each.corrects)]}, corrected" for each in corrections}

    def _plain_label(self, record: Record) -> str:
        if record.title:
            return record.title
        if record.place.display is not None and not record.supplied:
            return self._display(record.place).capitalize()
        if not record.place.section or not re.fullmatch(r"[a-z][a-z0-9_]*", record.id):
            return record.id
        return sentence(re.sub(r"(?<=\d)_(?=\d)", ".", record.id).replace("_", " ")).rstrip(".")

    def _display(self, place: Place) -> str:
        if place.display is None:
            return ""
        return ", ".join(filter(None, [f"display {place.display}", self._row(place)]))

    def _row(self, place: Place) -> str:
        return f"line {place.row}" if place.row and place.display in self._with_rows else ""

    def _display_before(self, record: Record) -> Place | None:
        if record.place.line is None:
            return None
        for each in reversed(self._records[: self._position[record.id]]):
            if each.place.display is not None and each.place.section == record.place.section:
                # In a partial run, another display may stand between the two.
                return each.place if each.place.display + 1 in self._displays else None
        return None

    def _reference(self, place: Place) -> str:
        named = self._landmarks.get(place.display or 0)
        counted = self._from_landmark(place)
        return named or (f"the {counted}" if counted else f"display {place.display}")

    def _counted(self, place: Place) -> str:
        """Which display it is, counted from the nearest point that the PDF shows."""
        assert place.display is not None
        if place.statement and (run := self._run(place, place.statement)):
            return f"{ordinal(place.display - run.start + 1)} display" if len(run) > 1 else ""
        return self._from_landmark(place) or f"display {place.display}"

    def _from_landmark(self, place: Place) -> str:
        assert place.display is not None
        start = max((number for number in self._landmarks if number <= place.display), default=None)
        if start is not None and self._displays[start].section == place.section:
            name = self._landmarks[start]
            return (
                name if start == place.display else f"{ordinal(place.display - start)} display after {name}"
            )
        if place.section and (run := self._run(place, None)):
            return f"{ordinal(place.display - run.start + 1)} display of the section"
        return ""

    def _run(self, place: Place, statement: str | None) -> range | None:
        """The displays of a statement or of a whole section, if they are known to be one unbroken run."""
        numbers = [
            number
            for number, each in self._displays.items()
            if number is not None and each.section == place.section and statement in (None, each.statement)
        ]
        if place.display not in numbers or len(numbers) != max(numbers) - min(numbers) + 1:
            return None
        run = range(min(numbers), max(numbers) + 1)
        return run if run.start == 1 or run.start - 1 in self._displays else None


def _landmark(record: Record) -> str:
    """The name that the PDF prints at this display, if any."""
    if re.fullmatch(r"[A-Z][a-z]+ [\w.]+", statement := record.place.statement or ""):
        return statement
    return record.title if record.named else ""


def _letter(at: int) -> str:
    return ascii_lowercase[at] if at < len(ascii_lowercase) else str(at + 1)
