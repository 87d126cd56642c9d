"""The table that describes a material, in case files and in campaign files."""

from dataclasses import replace
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from assessment.materials import Material, SizeLaw, find_group, find_material
from assessment.message import Message
from rig.files.toml import Section


class MaterialSection(Section):
    """A built-in `grade`, a grade with some values replaced, or a `group` and its strengths.

    A tensile strength given here holds in the part as it is. It falls with size only if
    `reference_diameter_mm` and `a_d_m` are given too. A bare name stands for `grade`.
    """

    grade: str | None = None
    name: str | None = None
    group: str | None = None
    tensile_strength_MPa: float | None = Field(default=None, gt=0)
    yield_strength_MPa: float | None = Field(default=None, gt=0)
    elongation_percent: float | None = Field(default=None, ge=0, le=100)
    reference_diameter_mm: float | None = Field(default=None, ge=7.5, le=300)
    a_d_m: float | None = Field(default=None, ge=0, le=0.8)
    a_d_p: float | None = Field(default=None, ge=0, le=0.8)

    @model_validator(mode="before")
    @classmethod
    def _read_bare_name(cls, table: Any) -> Any:
        return {"grade": find_material(table).name} if isinstance(table, str) else table

    @field_validator("grade")
    @classmethod
    def _check_grade(cls, grade: str) -> str:
        return find_material(grade).name

    @field_validator("group")
    @classmethod
    def _check_group(cls, group: str) -> str:
        return find_group(group).name

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        self.build()
        return self

    def build(self, name: str | None = None) -> Material:
        """The material. It cannot fail once the table has been validated."""
        base = self._base()
        changes: dict[str, Any] = {"name": name or self.name or base.name}
        if self.group:
            changes["group"] = find_group(self.group)
        given = []
        if self.tensile_strength_MPa:
            given.append("R_m")
            changes |= {"tensile_strength_MPa": self.tensile_strength_MPa, "size_law": None}
            if base.yield_strength_MPa:
                # A stronger batch is not known to yield later; a weaker one yields earlier.
                ratio = min(self.tensile_strength_MPa / base.tensile_strength_MPa, 1)
                changes["yield_strength_MPa"] = ratio * base.yield_strength_MPa
        if self.yield_strength_MPa:
            given.append("R_p")
            changes["yield_strength_MPa"] = self.yield_strength_MPa
        if self.elongation_percent is not None:
            changes["elongation_percent"] = self.elongation_percent
        if size_law := self._size_law():
            changes["size_law"] = size_law
        changes["unconfirmed"] = tuple(each for each in base.unconfirmed if each not in given)
        changes["from_grade"] = tuple(each for each in base.from_grade if each not in given)
        return replace(base, **changes)

    def _base(self) -> Material:
        if self.grade:
            return find_material(self.grade)
        if self.group and self.tensile_strength_MPa:
            return Material("own", find_group(self.group), self.tensile_strength_MPa)
        raise ValueError(
            Message(
                "material.name_built_grade",
                'name a built-in grade, as in grade = "34CrMo4", or give both group and '
                "tensile_strength_MPa.",
            )
        )

    def _size_law(self) -> SizeLaw | None:
        if (self.reference_diameter_mm, self.a_d_m, self.a_d_p) == (None, None, None):
            return None
        if self.reference_diameter_mm is None or self.a_d_m is None:
            raise ValueError(
                Message(
                    "material.size_law_needs",
                    "a size law needs both reference_diameter_mm and a_d_m.",
                )
            )
        a_d_p = self.a_d_m if self.a_d_p is None else self.a_d_p
        return SizeLaw(self.reference_diameter_mm, self.a_d_m, a_d_p)
