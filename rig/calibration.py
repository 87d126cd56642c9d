"""Calibrated K_V values, saved from one campaign for later plans and assessments."""

import math
from dataclasses import dataclass
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from typing import Protocol, Self

from pydantic import Field, model_validator

from assessment.errors import InputError, unknown
from assessment.materials.grades import spelling
from assessment.message import Message, label
from rig.files.text import atomic_path
from rig.files.toml import Section, TomlFile

__all__ = ["CalibratedKV", "Calibration"]

BORROWED = Message(
    "calibration.borrowed",
    "The calibrated K_V rests on other series: it lacked a failure or a runout of its own.",
)
HEADER = """\
# K_V = treated median strength / untreated median strength, written by `runout fit`.
# low and high bound the 95 % interval. design is the one-sided 95 % lower bound.

"""


class CalibratedKV(Section):
    """Plans use `value`. Assessments use `design`, the one-sided 95 % lower bound.

    It is `borrowed` where it rests on other series, because it lacks a failure or a runout.
    `warnings` are the evaluation's doubts about either series, and their codes find their
    translations. What a table does not
    say of its specimens is empty or None.
    """

    series: str
    reference: str = ""
    material: str = ""
    specimen: str = ""
    process: str | None = None
    level: float | None = None
    level_unit: str = ""
    stress_ratio: float | None = Field(default=None, allow_inf_nan=True)
    loading: str = ""
    notched: bool | None = None
    diameter_mm: float | None = Field(default=None, gt=0)
    value: float = Field(gt=0)
    low: float = Field(gt=0)
    high: float = Field(gt=0)
    design: float = Field(gt=0)
    results: int = Field(default=0, ge=0)
    borrowed: bool = False
    warnings: tuple[str, ...] = ()
    warning_codes: tuple[str, ...] = ()

    @property
    def doubts(self) -> list[str]:
        """The sentences that go with this K_V wherever it is used."""
        carried: list[str] = [
            Message(
                "calibration.warning",
                "K_V of {series}: {warning}",
                series=self.series,
                warning=Message.restore(text, code or "", "", {}),
            )
            for text, code in zip_longest(self.warnings, self.warning_codes[: len(self.warnings)])
        ]
        return [BORROWED, *carried] if self.borrowed else carried

    @model_validator(mode="after")
    def _require_order(self) -> Self:
        if not self.low <= self.design <= self.value <= self.high:
            raise ValueError(
                Message(
                    "calibration.order",
                    "low, design, value and high must rise. Save the file again.",
                )
            )
        return self


class _About(Section):
    source: str = ""
    method: str = ""
    simulated: bool = False


class _File(Section):
    calibration: _About
    k_v: tuple[CalibratedKV, ...] = Field(min_length=1)


class Evaluated(Protocol):
    """A `rig.evaluation.Evaluation`, which lies in a higher layer."""

    def calibration(self) -> "Calibration": ...


@dataclass(frozen=True)
class Calibration:
    """`source` names the campaign or table, and `method` the estimator."""

    source: str
    method: str
    simulated: bool
    entries: tuple[CalibratedKV, ...]

    @classmethod
    def of(cls, evaluation: Evaluated) -> "Calibration":
        """Every K_V of an evaluation that compares like with like."""
        return evaluation.calibration()

    @classmethod
    def read(cls, path: str | PathLike[str]) -> "Calibration":
        return cls.parse(TomlFile.read(Path(path)))

    @classmethod
    def parse(cls, file: TomlFile) -> "Calibration":
        if "calibration" not in file.content:
            raise InputError(
                Message(
                    "calibration.wrong_file",
                    "{source}: not a K_V calibration. Write one with fit --save-k-v.",
                    source=file.source,
                )
            )
        content = file.validate(_File)
        about = content.calibration
        return cls(about.source, about.method, about.simulated, content.k_v)

    def write(self, path: str | PathLike[str]) -> None:
        """Replaces an earlier calibration, but no other file, nor a measured by a simulated one."""
        import tomlkit

        path = Path(path)
        if path.is_file() and path.stat().st_size:
            self._require_replaceable(path)
        about = {"source": self.source, "method": self.method, "simulated": self.simulated}
        entries = [entry.model_dump(exclude_none=True) for entry in self.entries]
        text = HEADER + tomlkit.dumps({"calibration": about, "k_v": entries})
        with atomic_path(path) as scratch:
            scratch.write_text(text, encoding="utf-8")

    def find(self, material: str, specimen: str, level: float) -> CalibratedKV | None:
        """The entry for exactly this level: K_V has an optimum, so it is never extrapolated.

        One that names no material or no specimen fits any, if there is no better.
        """
        for entry in sorted(self.entries, key=lambda e: (not e.material) + (not e.specimen)):
            same_level = entry.level is not None and math.isclose(entry.level, level)
            same_specimen = entry.specimen.casefold() in ("", specimen.casefold())
            if (
                same_level
                and same_specimen
                and spelling(entry.material) in ("", spelling(material))
            ):
                return entry
        return None

    def named(self, series: str) -> CalibratedKV:
        by_name = {entry.series: entry for entry in self.entries}
        if series not in by_name:
            raise unknown(label("calibrated series"), series, by_name)
        return by_name[series]

    def _require_replaceable(self, path: Path) -> None:
        try:
            earlier = self.read(path)
        except InputError:
            raise InputError(
                Message(
                    "calibration.other_file",
                    "{path}: exists and is no K_V calibration. Choose another name.",
                    path=path,
                )
            ) from None
        if self.simulated and not earlier.simulated:
            raise InputError(
                Message(
                    "calibration.measured_file",
                    "{path}: holds measured K_V, and these are simulated. Choose another name.",
                    path=path,
                )
            )
