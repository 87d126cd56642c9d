"""Tests from their request to their end. A test is open while it has a row in `progress`."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from rig.database.connection import Connection
from rig.database.result_rows import load_cell_from
from rig.model.json_form import from_json, to_json
from rig.model.limits import Limits
from rig.model.requests import Request
from rig.model.test_record import TestRecord
from rig.results import LoadCell

_CORRECTED = """coalesce((SELECT value FROM corrections WHERE test_id = t.id AND field = '{0}'
                          ORDER BY id DESC), t.{0})"""
_SPECIMEN = _CORRECTED.format("specimen")
_SELECT = f"""
    SELECT t.id, s.name AS series, origin, machine, request, diameter_mm, width_mm, thickness_mm,
        operator, identity, settings, limits, started_at_s, load_cell, retest,
        {_SPECIMEN} AS specimen, {_CORRECTED.format("batch")} AS batch,
        {_CORRECTED.format("force_kN")} AS force_kN, {_CORRECTED.format("stress_MPa")} AS stress_MPa
    FROM tests t CROSS JOIN series s ON s.id = series_id"""

# The reading that a limit is checked against, where a machine may not give it.
_NEEDS_READING = {"max_mean_kN": "mean_kN", "max_temperature_C": "temperature_C"}

# A test is read again at each step from its request to its result. These records are frozen.
_decoded = lru_cache(maxsize=32)(from_json)


class Tests:
    __test__ = False

    def __init__(self, db: Connection) -> None:
        self._db = db

    def request(
        self,
        series: str,
        machine: str,
        request: Request,
        *,
        origin: str,
        stress_MPa: float | None = None,
        load: float | None = None,
        programme: bool = False,
    ) -> int:
        """`load` is in the series' unit. Without it, that is the stress, or else the force."""
        with self._db.transaction():
            test_id = self._db.insert(
                "tests",
                series_id=self._db.value("SELECT id FROM series WHERE name = ?", (series,)),
                origin=origin,
                machine=machine,
                load=load or stress_MPa or request.force_kN,
                force_kN=request.force_kN,
                stress_MPa=stress_MPa,
                request=to_json(request),
                programme=programme,
            )
            self._db.insert("progress", test_id=test_id)
        return test_id

    def withdraw(self, test_id: int) -> bool:
        """Take back a request, unless its specimen is mounted."""
        sql = "DELETE FROM tests WHERE id = ? AND specimen IS NULL AND request IS NOT NULL"
        return bool(self._db.write(f"{sql} RETURNING id", (test_id,)))

    def mount(
        self,
        test_id: int,
        limits: Limits,
        *,
        request: Request | None = None,
        load_cell: LoadCell | None = None,
        **columns: Any,
    ) -> None:
        """The intent to start: the specimen, its force and who mounted it.

        `request` replaces the one that was made, and the load and the stress follow it.
        """
        with self._db.transaction():
            if request and (asked := self.get(test_id)) and asked.request not in (None, request):
                assert asked.request is not None
                self.scale_load(test_id, request.force_kN / asked.request.force_kN)
                columns["request"] = to_json(request)
            specimen = columns.get("specimen") or ""
            earlier = self.of_specimen(specimen)[-1:] if columns.get("retest") else []
            listed = self._db.value("SELECT batch FROM stock WHERE specimen = ?", (specimen,))
            columns["batch"] = columns.get("batch") or (earlier[0].batch if earlier else listed)
            columns.setdefault("retest_of", earlier[0].id if earlier else None)
            columns["load_cell"] = load_cell and to_json(load_cell)
            self._db.update("tests", test_id, limits=to_json(limits), **columns)

    def correct_mounted(self, test_id: int, columns: Mapping[Any, Any]) -> None:
        """A test that has no result yet is corrected in place. Log the change with it.

        Its request is scaled with its load, so that new sizes leave the set force as it is.
        """
        with self._db.transaction():
            sql = "SELECT load, request FROM tests WHERE id = ?"
            old_load, text = self._db.execute(sql, (test_id,))[0]
            request = from_json(Request, text).scaled(columns.get("load", old_load) / old_load)
            self._db.update("tests", test_id, request=to_json(request), **columns)

    def set_limits(self, test_id: int, limits: Limits) -> None:
        self._db.update("tests", test_id, limits=to_json(limits))

    def scale_load(self, test_id: int, share: float) -> None:
        """For an operator's own force, or a programme that ended before its highest block."""
        self._db.write(
            "UPDATE tests SET load = load * ?, force_kN = force_kN * ?, "
            "stress_MPa = stress_MPa * ? WHERE id = ?",
            (share, share, share, test_id),
        )

    def set_settings(self, test_id: int, settings: dict[str, str | float]) -> None:
        self._db.update("tests", test_id, settings=json.dumps(settings))

    def get(self, test_id: int) -> TestRecord | None:
        return next(iter(self._select("WHERE t.id = ?", test_id)), None)

    def all(self) -> list[TestRecord]:
        return self._select("ORDER BY t.id")

    def open(self) -> list[TestRecord]:
        return self._select("WHERE t.id IN (SELECT test_id FROM progress) ORDER BY t.id")

    def first_request(self, machine: str) -> int | None:
        """What a person has asked for goes before the procedure's requests."""
        test_id: int | None = self._db.value(
            """SELECT id FROM progress CROSS JOIN tests ON id = test_id WHERE machine = ?
               AND specimen IS NULL ORDER BY origin NOT IN ('console', 'operator'), id LIMIT 1""",
            (machine,),
        )
        return test_id

    def of_specimen(self, specimen: str) -> list[TestRecord]:
        """By its corrected ID, in capitals or not."""
        return self._select(
            f"""WHERE t.id IN (
                    SELECT id FROM tests WHERE specimen = ?1 COLLATE NOCASE
                    UNION ALL SELECT test_id FROM corrections
                    WHERE field = 'specimen' AND value = ?1 COLLATE NOCASE)
                AND {_SPECIMEN} = ?1 COLLATE NOCASE ORDER BY t.id""",
            specimen,
        )

    def tested_series(self) -> set[str]:
        """Those with a result or a mounted specimen."""
        sql = """SELECT name FROM series s WHERE EXISTS (SELECT 1 FROM tests WHERE series_id = s.id
                 AND (specimen IS NOT NULL OR request IS NULL))"""
        return {name for (name,) in self._db.execute(sql)}

    def monitored_limits(self, test_id: int) -> dict[str, float]:
        """The limits that readings were checked against. A test by hand has none."""
        test = self.get(test_id)
        last = self._db.execute(
            "SELECT * FROM samples WHERE test_id = ? ORDER BY number DESC LIMIT 50", (test_id,)
        )
        if not (test and test.limits and last):
            return {}
        unread = {k for k, v in _NEEDS_READING.items() if all(row[v] is None for row in last)}
        unread |= {"not_monitored", "alarm_only", *test.limits.not_monitored}
        return {k: v for k, v in asdict(test.limits).items() if v is not None and k not in unread}

    def has_any(self, *, simulated: bool) -> bool:
        """Whether any test so far was simulated, or was real."""
        sql = (
            "SELECT 1 FROM tests WHERE simulated = ? AND (specimen IS NOT NULL OR request IS NULL)"
        )
        return bool(self._db.value(f"{sql} LIMIT 1", (simulated,)))

    def has_mounted_any(self) -> bool:
        """Imported results do not count."""
        sql = "SELECT 1 FROM tests WHERE specimen IS NOT NULL AND request IS NOT NULL LIMIT 1"
        return bool(self._db.value(sql))

    def progress(self, test_id: int) -> str | None:
        text: str | None = self._db.value(
            "SELECT state FROM progress WHERE test_id = ?", (test_id,)
        )
        return text

    def save_progress(self, test_id: int, state: str) -> None:
        self._db.update("progress", test_id, state=state)

    def watched_to(self, test_id: int) -> int:
        """The number of the last sample that the script's hooks have seen."""
        sql = "SELECT watched_to FROM progress WHERE test_id = ?"
        return int(self._db.value(sql, (test_id,)) or 0)

    def set_watched_to(self, test_id: int, number: int) -> None:
        self._db.update("progress", test_id, watched_to=number)

    def _select(self, clause: str, *values: str | int) -> list[TestRecord]:
        return [_record(dict(row)) for row in self._db.execute(f"{_SELECT} {clause}", values)]


def _record(fields: dict[str, Any]) -> TestRecord:
    fields["settings"] = json.loads(fields["settings"])
    fields["load_cell"] = load_cell_from(fields["load_cell"])
    fields["batch"], fields["retest"] = fields["batch"] or "", bool(fields["retest"])
    for name, kind in (("request", Request), ("limits", Limits)):
        fields[name] = fields[name] and _decoded(kind, fields[name])
    return TestRecord(**fields)
