"""format_1.json is a stored report of sample_suite.py, with an empty case added to one proof so that it has
every rule. Never write it anew: every later release must recheck it as it is.
"""

import json
import re
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
from report.support import STORED, audit_of_latex, hostile_audit, stored_audit, stored_data

from proofs.cli import main
from proofs.report.proof.branches import rules_in
from proofs.results import codec

SCHEMA = json.loads((files("proofs.report") / "schema.json").read_text(encoding="utf-8"))
RULES = (
    "algebra vacuous cases residues use rewrite substitute induction split reindex blocks exchange termwise "
    "quotient"
)


def test_a_stored_report_still_rechecks(capsys):
    assert main(["recheck", str(STORED)]) == 0
    output = capsys.readouterr().out
    assert "Theorem 2 stands." in output
    assert "1 counterexample, 1 exact check, 1 ill-formed claim and 3 definitions confirmed" in output
    assert stored_data()["digest"] in output


def test_the_stored_report_has_every_rule_of_its_format():
    rules = [rule for step in stored_data()["steps"] for rule in rules_in(step["certificate"] or [])]
    assert {rule["rule"] for rule in rules} == set(RULES.split())
    facts = {rule["fact"][0] for rule in rules if "fact" in rule}
    assert facts == {"lemma", "definition", "assumption", "hypothesis", "auxiliary"}
    for key in ("differentiate", "premises", "antidifference", "parts", "reflect"):
        assert any(rule.get(key) for rule in rules), key


@pytest.mark.parametrize("make", [stored_audit, audit_of_latex, hostile_audit])
def test_a_report_meets_the_schema_and_reads_back(make):
    data = json.loads(codec.dumps(codec.audit_to_data(make())))
    jsonschema.Draft202012Validator(SCHEMA).validate(data)
    assert codec.audit_from_data(data) == make()
    assert set(data) == set(SCHEMA["properties"])
    assert set(data["steps"][0]) == set(SCHEMA["$defs"]["step"]["properties"])


def test_the_schema_takes_the_stored_report_and_not_a_broken_one():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    validator, data = jsonschema.Draft202012Validator(SCHEMA), stored_data()
    assert validator.is_valid(data)
    data["steps"][0]["verdict"] = "fine"
    assert not validator.is_valid(data)


def test_the_digest_is_of_the_results_alone():
    audit = stored_audit()
    data = codec.audit_to_data(audit)
    assert codec.digest(data | {"tool": None, "command": "pytest"}) == data["digest"]
    for other in (replace(audit, upto=21), replace(audit, records=audit.records[:-1])):
        assert codec.audit_to_data(other)["digest"] != data["digest"]


def test_the_recipe_for_the_digest_in_the_docs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs" / "report.md").read_text(encoding="utf-8")
    [recipe] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (tmp_path / "report.json").write_bytes(STORED.read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(recipe, {})
    assert capsys.readouterr().out.strip() == stored_data()["digest"]


def test_the_citation_file_names_this_release_and_no_doi():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {codec.versions()['version']}\n" in citation
    assert "doi" not in citation.lower()
