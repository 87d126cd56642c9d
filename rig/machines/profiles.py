"""Profiles of machines, by name or from a lab's own file."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from assessment.errors import InputError, suggest
from assessment.message import Message
from drivers.profile import PROFILE_NAMES, Profile
from drivers.profile.parts import BaseProfile
from rig.files.toml import TomlFile


def load_profile(
    name_or_path: str | None, folder: str | PathLike[str]
) -> str | Mapping[str, Any] | None:
    """A value for `MachineSpec.profile`. A path is relative to `folder`."""
    if name_or_path is None or name_or_path in PROFILE_NAMES:
        return name_or_path
    path = Path(folder, name_or_path.replace("\\", "/"))
    if not path.suffix and not path.is_file():
        raise InputError(
            Message(
                "machines.unknown_profile",
                "unknown profile {name!r}. {cure} Or give the path of a .toml file.",
                name=name_or_path,
                cure=suggest(name_or_path, PROFILE_NAMES),
            )
        )
    file = TomlFile.read(path)
    file.validate(_model_of(file.content))
    return file.content


def _model_of(content: Mapping[str, Any]) -> type[BaseProfile]:
    from drivers.plc.profile import ModbusProfile, OpcUaProfile

    if "registers" in content:
        return ModbusProfile
    return OpcUaProfile if "nodes" in content else Profile
