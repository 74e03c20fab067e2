"""The options of a pytest run."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

#: The key under which a local xdist worker is told of the folder that the workers share.
EXCHANGE = "proofs_exchange"
_FILES = (
    "pytest.toml",
    ".pytest.toml",
    "pytest.ini",
    ".pytest.ini",
    "pyproject.toml",
    "tox.ini",
    "setup.cfg",
)
_UNPREFIXED: dict[str, dict[str, Any]] = {
    "--upto": {"dest": "proofs_upto", "metavar": "N", "help": "check each step exactly up to N (200)"},
    "--no-sympy": {"dest": "proofs_no_sympy", "action": "store_true", "help": "leave out SymPy's check"},
}


@dataclass(frozen=True)
class Settings:
    """`report` is the folder for the report, and `exchange` the one through which workers share outcomes."""

    upto: int
    timeout: float
    sympy: bool
    report: Path | None
    exchange: Path | None


def add_options(parser: pytest.Parser) -> None:
    group = parser.getgroup("proofs", "auditing derivations")
    group.addoption("--proofs-report", metavar="DIR", help="write report.html, .md, .tex and .json to DIR")
    parser.addini("proofs_upto", "the default for --upto (200)", default="200")
    parser.addini("proofs_timeout", "the seconds allowed for one step (60)", default="60")
    parser.addini("proofs_sympy", "whether SymPy checks each verdict (true)", type="bool", default=True)


def add_unprefixed_options(parser: pytest.Parser) -> None:
    """Called after the conftest files are read, so that a project's own option of such a name wins."""
    for flag, details in _UNPREFIXED.items():
        with suppress(pytest.UsageError):
            if parser.parse_known_and_unknown_args([f"{flag}=1"])[1]:
                parser.getgroup("proofs").addoption(flag, **details)


def mended_arguments(config: pytest.Config) -> list[str] | None:
    """With --proofs-report=DIR for the two words, if those made pytest miss the project's configuration."""
    args, folder = [*map(str, config.invocation_params.args)], config.getoption("proofs_report")
    if folder is None or hasattr(config, "workerinput") or not _hid_configuration(config, folder):
        return None
    at = next((at for at in range(len(args)) if args[at : at + 2] == ["--proofs-report", folder]), None)
    return None if at is None else [*args[:at], f"--proofs-report={folder}", *args[at + 2 :]]


def read_settings(config: pytest.Config) -> Settings:
    given = config.getoption("proofs_upto", None)
    upto = (
        _positive("proofs_upto", config.getini("proofs_upto"))
        if given is None
        else _positive("--upto", given)
    )
    timeout = _positive("proofs_timeout", config.getini("proofs_timeout"))
    folder = config.getoption("proofs_report")
    report = None if folder is None else config.invocation_params.dir / Path(folder).expanduser()
    exchange = getattr(config, "workerinput", {}).get(EXCHANGE)
    try:
        sympy = config.getini("proofs_sympy") and not config.getoption("proofs_no_sympy", False)
    except (TypeError, ValueError, pytest.UsageError) as mistake:
        raise pytest.UsageError(f"proofs_sympy must be true or false: {mistake}") from None
    return Settings(upto, timeout, sympy, report, exchange and Path(exchange))


def _hid_configuration(config: pytest.Config, folder: str) -> bool:
    """pytest looks for its configuration before it knows our options, from any argument that is a path."""
    start = config.invocation_params.dir
    if not (start / folder).exists():
        return False
    if config.args_source == config.ArgsSource.ARGS or config.getoption("inifilename"):
        return False
    projects = (each for each in (start, *start.parents) if any((each / name).is_file() for name in _FILES))
    project = next(projects, None)
    found = config.inipath is not None and start.is_relative_to(config.inipath.parent)
    return project is not None and not found and not (start / folder).resolve().is_relative_to(project)


def _positive(option: str, value: object) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", str(value)):
        raise pytest.UsageError(f"{option} must be a positive integer, not {value!r}")
    return int(str(value))
