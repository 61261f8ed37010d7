"""Tests the study's page and the README's findings against the numbers that `qdlab report` wrote.

Usage: check_claims.py REPOSITORY

The page's numbers are filled in from the runs, but its words are not. claims.py quotes each claim
and tests it, so that neither a change to a method nor an edit of the text can silently falsify one.
"""

import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from claims import SIZES, Claims, page_claims, readme_claims
from report_numbers import Results

MOST_WORDS = 2500
# The suites whose methods take the winners of the tuning.
SUITES = ["experiments/suites/paper-full.toml", "experiments/suites/paper.toml",
          "study/real-data.toml"]


def false_claims(claims: Claims, text: str) -> list[str]:
    return [f"{'the runs do not bear out' if words in text else 'the text no longer says'}: {words}"
            for words, holds in claims.items() if not holds or words not in text]


def readme_faults(results: Results, readme: str) -> list[str]:
    claims = readme_claims(results)
    findings = readme.partition("From [the study]")[2].split("\n\n")[1].splitlines()
    return false_claims(claims, "\n".join(findings)) + [
        f"no claim tests: {line}" for line in findings if not any(words in line for words in claims)
    ]


def page_faults(results: Results, page: str) -> list[str]:
    lines = page.partition("## Provenance")[0].splitlines()
    words = sum(len(line.split()) for line in lines if not line.startswith(("|", "![")))
    faults = [f"the page has {words} words of prose"] if words > MOST_WORDS else []
    faults += [f"the text does not cite {number}"
               for number in re.findall(r"^\*\*(\w+ \d+)\.\*\*", page, re.MULTILINE)
               if len(re.findall(number + r"\b", page)) < 2]
    return faults + false_claims(page_claims(results), page)


def has_settings(method: dict[str, Any], label: str) -> bool:
    """Whether a suite's method has the settings in a label such as "two delta_concave=1"."""
    for name, value in (word.split("=") for word in label.split()[1:]):
        if name == "restart_iterations":
            same = method["restart"] == {"iterations": int(value)}
        else:
            same = method[name] == (True if value == "true" else float(value))
        if not same:
            return False
    return True


def untuned_methods(results: Results, suite: dict[str, Any]) -> list[str]:
    faults = []
    for method in suite["method"]:
        tags = method["study"] if isinstance(method["study"], list) else [method["study"]]
        for tag in set(tags) & {*SIZES, "data"}:
            for row in results.files[f"tuning/{tag if tag in SIZES else 'pooled'}.csv"]:
                winner = row["chosen"] == "true" and row["method"].split()[0] == method["label"]
                if winner and not has_settings(method, row["method"]):
                    faults.append(f"{suite['name']} should have {row['method']} on {tag}")
    return faults


def main(root: Path) -> int:
    def text(path: str) -> str:
        return (root / path).read_text(encoding="utf-8")

    results = Results(root / "results")
    faults = readme_faults(results, text("README.md"))
    faults += page_faults(results, text("results/README.md"))
    for suite in SUITES:
        faults += untuned_methods(results, tomllib.loads(text(suite)))
    for fault in faults:
        print(f"check_claims: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
