"""Users' scripts, well and badly behaved, in the real kernel process."""

import json
import os
import re
import sys
import textwrap
from contextlib import closing

import pytest

from rig.campaign import load_campaign
from rig.operator.actions import OperatorActions
from rig.supervisor import rehearsal
from rig.supervisor.run_settings import RunSettings
from tests.rig.campaigns import (
    MPA_PER_KN,
    SECOND_MACHINE,
    SECOND_SERIES,
    background,
    kill_all,
    query,
    results,
    until,
    write_campaign,
)

pytestmark = pytest.mark.slow

FIXED_LIST = """
for force in (6, 5.5, 5, 3, 4.75):
    result = bench.test(bench.series[0], force_kN=force)
    bench.log(f"{result.specimen} {result.outcome}")
"""


@pytest.fixture
def database(tmp_path):
    return tmp_path / "x.db"


@pytest.fixture
def arguments(tmp_path, database):
    def write(body, **changes):
        script = tmp_path / "mine.py"
        script.write_text("def procedure(bench):" + textwrap.indent(body, "    "), encoding="utf-8")
        campaign = write_campaign(tmp_path, **changes)
        return ("run", campaign, "--db", database, "--headless", "--script", script)

    return write


def notes(database):
    return [text for (text,) in query(database, "SELECT text FROM events WHERE kind = 'note'")]


def forces(database):
    return [row[1] for row in results(database)]


def test_a_killed_script_runs_each_test_once_and_an_edit_is_caught(arguments, database, runout):
    with background(*arguments(FIXED_LIST), "--speed", 10_000) as process:
        until(lambda: len(results(database)) >= 3)
        kill_all(process)
    assert len(results(database)) < 5
    edited = runout(*arguments(FIXED_LIST.replace("5.5", "5.6")))
    assert edited.returncode == 1
    assert "mine.py, line 3" in edited.stderr
    assert "asks for plain at 5.600 kN" in edited.stderr
    assert "goes on with plain at 5.500 kN" in edited.stderr
    shortened = runout(*arguments(FIXED_LIST.replace("(6, 5.5, 5, 3, 4.75)", "[6]")))
    assert "it ends here" in shortened.stderr

    assert runout(*arguments(FIXED_LIST)).returncode == 0
    assert forces(database) == [6, 5.5, 5, 3, 4.75]
    assert len(notes(database)) == len(set(notes(database)))
    assert "--script" in runout(*arguments(FIXED_LIST)[:-2]).stderr
    assert runout(*arguments("\nbench.test('plain', 7)"), "--new-procedure").returncode == 0
    assert forces(database)[5:] == [7]


def test_the_same_command_with_new_procedure_repeats_no_test(arguments, database, runout):
    assert runout(*arguments("\nbench.test('plain', 6)")).returncode == 0
    other = arguments("\nfor force in (3, 3.1, 3.2):\n    bench.test('plain', force)")
    assert "no longer fits" in runout(*other).stderr
    with background(*other, "--new-procedure", "--speed", 20_000) as process:
        until(lambda: len(results(database)) >= 2)
        kill_all(process)
    for _ in range(2):
        assert runout(*other, "--new-procedure").returncode == 0
    assert forces(database) == [6, 3, 3.1, 3.2]


def test_a_hook_that_returns_a_number_fails_no_specimen(arguments, database, runout):
    done = runout(*arguments("\nbench.on_sample(lambda sample: 17)\nbench.test('plain', 2)"))
    assert "line 3 (`bench.test('plain', 2)`): TypeError: a sample hook returned 17" in done.stderr
    assert results(database) == []


def test_an_error_in_a_module_beside_the_script_is_placed(arguments, runout, tmp_path):
    (tmp_path / "aid.py").write_text("def boom():\n    1 / 0\n", encoding="utf-8")
    done = runout(*arguments("\nimport aid\naid.boom()"))
    assert re.search(r"mine.py, line 3 .*aid.py, line 2 \(`1 / 0`\)", done.stderr)


def test_a_programme_is_recorded_at_the_highest_load_it_reached(arguments, database, runout):
    script = (
        "\nfrom rig.kernel import Block\nbench.programme('plain', [Block(6, 1e6), Block(7, 9)])"
    )
    assert runout(*arguments(script)).returncode == 0
    assert results(database, "force_kN, stress_MPa") == [pytest.approx((6, 6 * MPA_PER_KN))]


def test_a_script_that_counts_results_follows_an_exclusion(arguments, database, runout):
    counting = """
def work(bench):
    for series in bench.series:
        while len(series.valid_results) < 3:
            bench.test(series, force_kN=series.staircase.next_force_kN)
bench.on_each_machine(work)
"""
    run = arguments(counting, machine=SECOND_MACHINE, more=SECOND_SERIES)
    assert runout(*run).returncode == 0
    last_id, last_kN = query(database, "SELECT id, force_kN FROM results WHERE series = 'plain'")[
        -1
    ]
    with closing(OperatorActions(database, "technician")) as actions:
        actions.exclude(last_id, "pore")
    assert runout(*run).returncode == 0
    assert results(database, "series, force_kN, valid")[6:] == [("plain", last_kN, 1)]


@pytest.mark.parametrize(
    ("misdeed", "message"),
    [
        ("1 / 0", "mine.py, line 3 (`1 / 0`): ZeroDivisionError"),
        ("import os; os._exit(0)", "process ended with code 0"),
    ],
)
def test_a_failing_script_loses_nothing(arguments, database, runout, misdeed, message):
    done = runout(*arguments(f"\nbench.test('plain', 6)\n{misdeed}\n"))
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert query(database, "SELECT force_kN FROM tests") == [(6.0,)]
    assert results(database, "outcome") == [("failure",)]


def test_sys_exit_ends_a_script_in_good_order_unless_a_test_is_open(arguments, database, runout):
    first = "\nimport sys\nbench.test('plain', 6)\n"
    in_hook = runout(
        *arguments(first + "bench.on_sample(lambda _: sys.exit())\nbench.test('plain', 7)")
    )
    assert in_hook.returncode == 1
    assert re.search(r"line 4 .*End with `return`", in_hook.stderr)
    done = runout(*arguments(first + "bench.test('plain', 7)\nsys.exit(0)\nbench.test('plain', 5)"))
    assert (done.returncode, forces(database)) == (0, [6, 7])


def test_an_answer_that_fails_the_script_is_asked_for_again(arguments, database, runout):
    run = arguments("""
import os
bench.test('plain', float(bench.ask("First force?", default="6")))
bench.test('plain', float(bench.ask("Second force?", default=os.environ["TYPED"])))
""")
    mistyped = runout(*run, env=os.environ | {"TYPED": "55"})
    assert (mistyped.returncode, "asks for it again" in mistyped.stderr) == (1, True)
    assert runout(*run, env=os.environ | {"TYPED": "5.5"}).returncode == 0
    assert forces(database) == [6, 5.5]


def test_a_manual_machine_takes_no_programme_and_shows_hooks_nothing(arguments, runout):
    script = """
from rig.kernel import Block
bench.on_sample(lambda sample: None)
bench.test('plain', 6)
bench.programme('plain', [Block(3, 50_000), Block(4.5, 20_000)])
"""
    done = runout(*arguments(script, address="manual"), "--dry-run")
    assert "stop rule is not in force" in done.stdout
    assert "Tests and specimens: 1" in done.stdout
    assert "A programme needs a driver" in done.stderr


def test_a_dry_run_says_so_if_nothing_was_tested(arguments, runout):
    assert "ran no test" in runout(*arguments("\npass"), "--dry-run").stdout


def test_a_script_that_loops_for_ever_delays_no_result(arguments, database, runout):
    looping = """
@bench.on_sample
def hang(sample):
    while True:
        pass
bench.test('plain', 6)
"""
    with background(*arguments(looping)) as process:
        until(lambda: results(database))
        assert runout("stop", database).returncode == 0
        assert process.wait(30) == 0
    assert results(database, "outcome") == [("failure",)]
    assert "stop rule is not in force" in str(query(database, "SELECT text FROM events"))


def test_hooks_questions_programmes_and_limits_of_a_script(arguments, database, runout):
    script = """
from rig.kernel import Block, RefusedError
bench.on_result(lambda result: bench.log(result.stop_reason))
bench.log(bench.ask("Cooling on?", ["yes", "no"]))
try:
    bench.test('plain', 1000)
except RefusedError:
    bench.log("refused")
bench.test('plain', 2, runout_cycles=50_000, stress_ratio=0.1)
bench.programme('plain', [Block(2, 30_000), Block(3, 20_000)], runout_cycles=120_000)
bench.on_sample(lambda sample: sample.cycles > 300_000 and "my rule")
bench.test('plain', 2)
bench.log(bench.fit('plain').failures)
bench.log(bench.assessment.fkm.median_factor(0))
"""
    done = runout(*arguments(script))
    assert done.returncode == 0, done.stderr
    limit = "runout limit reached"
    assert notes(database)[1:] == ["yes", "refused", limit, limit, "my rule", "1", "1.0"]
    assert [row[2] for row in results(database)] == [50_000, 120_000, pytest.approx(303e3, abs=3e3)]
    running = "FROM samples WHERE state = 'running' AND test_id = ?"
    assert query(database, f"SELECT avg(mean_kN) {running}", 1)[0][0] == pytest.approx(2.444, 0.01)
    for cycles, amplitude_kN in query(database, f"SELECT cycles, amplitude_kN {running}", 2):
        assert amplitude_kN == pytest.approx(2 if (cycles - 1) % 50_000 < 30_000 else 3, 0.03)
    assert json.loads(runout("replay", database, "--json").stdout)["differences"] == []


def test_a_dry_run_reports_and_touches_nothing(arguments, database, runout, tmp_path):
    run = arguments(FIXED_LIST, address=(tmp_path / "no-such-port").as_posix())
    before = set(tmp_path.iterdir())
    done = runout(*run, "--dry-run")
    assert done.returncode == 0, done.stderr
    assert "Tests and specimens: 5" in done.stdout
    assert "Largest force: 6.000 kN" in done.stdout
    assert set(tmp_path.iterdir()) == before


def test_a_dry_run_keeps_the_planned_number_of_specimens(arguments, runout):
    script = "\nbench.for_each_specimen(lambda bench, series: bench.test(series, 6))"
    assert "Tests and specimens: 4\n" in runout(*arguments(script), "--dry-run").stdout


def test_a_dry_run_ends_a_script_that_never_would(arguments, tmp_path, monkeypatch):
    arguments("\nwhile True:\n    bench.test('plain', 6)")
    monkeypatch.setattr(rehearsal, "MOST_SPECIMENS", 7)
    campaign = load_campaign(tmp_path / "campaign.toml")
    found = rehearsal.rehearse(campaign, RunSettings("ada", script=tmp_path / "mine.py"))
    assert len(found.results) == 7
    assert "plain needs 7 specimens, and has 5" in found.remarks[-2]
    assert "may want more" in found.remarks[-1]


def test_a_script_that_cannot_run_is_refused_before_anything_starts(arguments, database, runout):
    done = runout(*arguments("\nfor force in\n"))
    assert (done.returncode, database.exists()) == (2, False)
    assert "mine.py, line 2" in done.stderr


def test_reading_a_database_never_runs_its_script(arguments, database, runout, tmp_path):
    mark = tmp_path / "ran"
    run = arguments(f"\nopen({str(mark)!r}, 'w').close()\nbench.test('plain', 6)")
    assert runout(*run).returncode == 0
    mark.unlink()
    for command in (("status",), ("fit",), ("replay",), ("report", "-o", tmp_path / "r.html")):
        assert runout(command[0], database, *command[1:]).returncode == 0
    assert not mark.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete an open file")
def test_a_script_that_finds_the_database_gone_gives_no_traceback(arguments, database, runout):
    body = f"\nimport os\nos.remove({str(database)!r})\nbench.test('plain', force_kN=4)"
    done = runout(*arguments(body))
    assert (done.returncode, "the file is gone" in done.stderr) == (1, True)
    assert "Traceback" not in done.stderr
