"""Whole campaigns on `sim://` machines, through the command line."""

import json
import math
import signal
import sys
import tomllib
from itertools import groupby, pairwise
from statistics import median

import pytest

from rig.campaign import demo_campaign_path
from rig.store import Store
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
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals and limits")


@pytest.fixture(scope="module")
def adi(tmp_path_factory, runout):
    """The bundled campaign against a truth that this test knows."""
    folder = tmp_path_factory.mktemp("adi")
    planned = json.loads(runout("plan", demo_campaign_path(), "--json").stdout)["series"]
    k_v = {0: 1.0, 6: 1.12, 8: 1.25, 10: 1.3, 12: 1.22}
    base_MPa = {"EN-GJS-800-8": 205, "EN-GJS-1000-5": 262}
    truth = {each["name"]: base_MPa[each["material"]] * k_v[each["level"]] for each in planned}
    text = demo_campaign_path().read_text(encoding="utf-8")
    assert "simulation" not in tomllib.loads(text)
    text += "\n[simulation]\ns_log = 0.025\n[simulation.median_MPa]\n"
    text += "".join(f'"{name}" = {median}\n' for name, median in truth.items())
    (folder / "adi.toml").write_text(text, encoding="utf-8")
    done = runout("run", folder / "adi.toml", "--db", folder / "adi.db", "--headless")
    assert done.returncode == 0, done.stderr
    return folder / "adi.db", truth


def test_the_published_campaign_end_to_end(adi, runout):
    database, truth = adi
    rows = results(database, "series, stress_MPa, outcome, valid, specimen, machine")
    assert sum(row[3] for row in rows) == len({row[4] for row in rows}) == 200
    for _, series in groupby(sorted(rows, key=lambda row: row[0]), key=lambda row: row[0]):
        for before, after in pairwise(series):
            assert after[1] - before[1] == pytest.approx(-15 if before[2] == "failure" else 15)
            assert after[5] == before[5]

    fits = json.loads(runout("fit", database, "--json").stdout)["series"]
    errors = [math.log(each["dixon_mood"]["mean"] / truth[each["name"]]) for each in fits]
    assert math.sqrt(sum(each**2 for each in errors) / 20) < 0.045
    treated = [each for each in fits if not each["name"].endswith("/0kN")]
    covered = [
        each["k_v"]["ci95"][0]
        < truth[each["name"]] / truth[each["k_v"]["reference"]]
        < each["k_v"]["ci95"][1]
        for each in treated
    ]
    assert sum(covered) >= 13
    assert len(covered) == 16


def test_a_specimen_that_only_warms_up_is_read_seldom(adi):
    # 13 readings to 350 s, then one every 8.5 % to 14,100 s, every 20 minutes to the limit at
    # about 20,000 s, and one at rest.
    calm = 13 + math.log(14_100 / 350, 1.085) + 6_000 / 1200 + 1
    sql = """SELECT max(number) FROM samples JOIN outcomes USING (test_id)
             WHERE outcome = 'runout' GROUP BY test_id"""
    assert median(count for (count,) in query(adi[0], sql)) == pytest.approx(calm, rel=0.1)


def small_run(runout, folder, *options, **changes):
    folder.mkdir(exist_ok=True)
    campaign = write_campaign(folder, **changes)
    return runout("run", campaign, "--db", folder / "x.db", "--headless", *options)


def test_the_seed_decides_the_results_also_on_two_machines(tmp_path, runout):
    changes = {"machine": SECOND_MACHINE, "more": SECOND_SERIES}
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert small_run(runout, tmp_path / name, "--seed", seed, **changes).returncode == 0
    a, b, c = (results(tmp_path / name / "x.db", "*") for name in "abc")
    assert a == b != c
    assert {row[3] for row in a} == {"one", "two"}
    assert a[0][4:6] == (4.0, pytest.approx(4.0 * MPA_PER_KN))


def test_a_database_takes_only_its_own_campaign(tmp_path, runout):
    database = tmp_path / "x.db"
    assert small_run(runout, tmp_path, specimens=2).returncode == 0
    content = database.read_bytes()
    again = small_run(runout, tmp_path, specimens=2)
    assert (again.returncode, database.read_bytes()) == (0, content)
    for options, changes, word in (
        ((), {"name": "Another"}, "campaign.name"),
        ((), {"runout_cycles": 10**7}, "campaign.runout_cycles"),
        (("--seed", 5), {}, "--seed 0"),
        (("--planner", "adaptive"), {}, "--new-procedure"),
        ((), {"address": "manual"}, "new file"),
    ):
        refused = small_run(runout, tmp_path, *options, specimens=2, **changes)
        assert (refused.returncode, database.read_bytes()) == (2, content)
        assert word in refused.stderr
    assert small_run(runout, tmp_path, specimens=3).returncode == 0
    assert len(results(database)) == 3
    runout("operate", database, "exclude", "--specimen", "SIM-01-01", "--reason", "pore")
    assert "changed since it finished" in runout("status", database).stdout


def test_kills_leave_the_results_of_an_undisturbed_run(tmp_path, runout):
    assert small_run(runout, tmp_path / "calm").returncode == 0
    database = tmp_path / "x.db"
    arguments = ("run", write_campaign(tmp_path), "--db", database, "--headless")
    for finished, kill in ((1, kill_all), (2, lambda process: process.kill())):
        with background(*arguments, "--speed", 20_000) as process:
            until(lambda finished=finished: len(results(database)) >= finished)
            until(lambda: query(database, "SELECT 1 FROM progress JOIN samples USING (test_id)"))
            kill(process)
    assert runout(*arguments).returncode == 0
    calm, killed = results(tmp_path / "calm" / "x.db"), results(database)
    assert [(row[1], row[3]) for row in killed] == [(row[1], row[3]) for row in calm]
    assert [row[2] for row in killed] == pytest.approx([row[2] for row in calm], abs=7000)
    assert query(database, "PRAGMA integrity_check") == [("ok",)]


@pytest.mark.parametrize(("speed", "is_apart"), [("max", False), (1_000_000, True)])
def test_only_at_full_speed_is_a_controller_no_process_of_its_own(
    tmp_path, runout, speed, is_apart
):
    assert small_run(runout, tmp_path, "--speed", speed, specimens=2).returncode == 0
    with Store.open(tmp_path / "x.db", readonly=True) as store:
        assert (store.mailbox.status("one").process != store.runs.latest().process) == is_apart


@posix_only
def test_a_run_at_full_speed_goes_on_after_a_signal_and_a_kill(tmp_path, runout):
    changes = {"specimens": 40, "machine": SECOND_MACHINE, "more": SECOND_SERIES}
    assert small_run(runout, tmp_path / "calm", **changes).returncode == 0
    database = tmp_path / "x.db"
    arguments = ("run", write_campaign(tmp_path, **changes), "--db", database, "--headless")
    for number, exit_code in ((signal.SIGTERM, 1), (signal.SIGKILL, -signal.SIGKILL)):
        before = len(results(database))
        with background(*arguments) as process:
            until(lambda before=before: len(results(database)) > before)
            process.send_signal(number)
            assert process.wait(30) == exit_code
    assert runout(*arguments).returncode == 0
    columns = "specimen, force_kN, outcome"
    calm = results(tmp_path / "calm" / "x.db", columns)
    assert (sorted(results(database, columns)), len(calm)) == (sorted(calm), 80)
    assert query(database, "PRAGMA integrity_check") == [("ok",)]


def test_status_stop_and_a_second_run(tmp_path, runout):
    database = tmp_path / "x.db"
    arguments = ("run", write_campaign(tmp_path), "--db", database, "--headless", "--speed", 20)
    with background(*arguments) as process:
        until(lambda: database.exists() and "running. SIM" in runout("status", database).stdout)
        second = runout(*arguments)
        assert (second.returncode, "running already" in second.stderr) == (2, True)
        assert runout("stop", database).stdout == "Stopped.\n"
        assert process.wait(30) == 0
    status = json.loads(runout("status", database, "--json").stdout)
    assert (status["state"], status["simulated"], status["valid_results"]) == ("stopped", True, 0)
    assert status["machines"][0]["cycles"] > 0
    assert status["machines"][0]["amplitude_kN"] is None


def test_a_staircase_ends_at_the_machines_limit_and_says_so(tmp_path, runout):
    campaign = write_campaign(tmp_path, specimens=8)
    text = campaign.read_text(encoding="utf-8").replace("plain = 255", "plain = 400")
    campaign.write_text(text.replace("max_amplitude_kN = 20", "max_amplitude_kN = 4.6"))
    done = runout("run", campaign, "--db", tmp_path / "x.db", "--headless")
    assert [row[1] for row in results(tmp_path / "x.db")] == [4.0, 4.25, 4.5]
    assert "plain (3 of 8)" in done.stdout
    assert "Refused" in done.stderr


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_the_machine_stopped(tmp_path, number):
    database = tmp_path / "x.db"
    arguments = ("run", write_campaign(tmp_path), "--db", database, "--headless", "--speed", 20)
    with background(*arguments) as process:
        until(lambda: query(database, "SELECT 1 FROM samples LIMIT 1"))
        process.send_signal(number)
        assert process.wait(30) == 1
    last = query(database, "SELECT state, cause FROM samples ORDER BY number DESC LIMIT 1")
    assert last == [("stopped", "command")]
    assert results(database) == []
