import json
import os
import re
import subprocess

import pytest

from rig.program import BUILD, ROOT


@pytest.fixture(scope="module")
def shown():
    environment = os.environ | {"BATSCHED_BUILD": str(BUILD), "TZ": "UTC"}
    return subprocess.check_output([ROOT / "scripts/demo"], env=environment, text=True, timeout=600)


def test_it_says_where_to_go_and_with_which_token(shown):
    assert len(set(re.findall(r"at http://127.0.0.1:\d+/\S* and sign in with .*: ([0-9a-f]{32})\n", shown))) == 2


def test_ben_takes_over_when_anna_falls_ill(shown):
    healthy, ill = shown[shown.index("== The shop gets") : shown.index("== An untidy shift")].split("== Anna falls ill")
    assert set(re.findall(r"│ (Anna|Ben|jig) ", healthy)) >= {"Anna", "jig"}
    assert set(re.findall(r"│ (Anna|Ben|jig) ", ill)) == {"Ben", "jig"}
    assert len(re.findall(r"│ Ben .* Benches ", ill)) == 2


def test_the_demos_shift_ends_with_the_right_lists_and_views(shown):
    shift = shown[shown.index("== An untidy shift") :]
    heads = [json.loads(line) for line in re.findall(r"/next\n(.*)", shift)]
    assert [(head["order"], head["operation"], head["quantity"]) for head in heads] == [
        ("004712", "0010", 18),
        ("004712", "0020", 58),
    ]
    rows = [" ".join(line.replace("│", " ").split()) for line in shift.splitlines() if line.startswith("│")]
    assert [row for row in rows if "_" not in row and "plant/" not in row and row != "source name value"] == [
        "Lathe 004712 0010 18 40 2 9",
        "Mill 004712 0020 58 0 0 29",
        "004711 0010 aborted 60 4 75 74",
        "004711 0010 finished 36 0 45 46",
        "004711 0020 finished 95 1 103 96",
        "004712 0010 aborted 40 2 20 21",
        "004711 finished 5",
        "004712 open 2",
        "rejected",
        "0",
    ]
