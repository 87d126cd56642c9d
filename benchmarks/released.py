"""The code of the first release, for benchmarks that measure against it in the same run."""

import compileall
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASE = "1097a87"
THIS_TREE = Path(__file__).resolve().parents[1]
PACKAGES = ("assessment", "drivers", "rig", "simulators", "tui")


@contextmanager
def released_tree() -> Iterator[Path]:
    """Needs git, and a clone with its history."""
    command = ["git", "archive", "--format=zip", RELEASE, *PACKAGES]
    archive = subprocess.check_output(command, cwd=THIS_TREE)
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        compileall.compile_dir(folder, quiet=1)
        yield Path(folder)


def with_tree(tree: Path) -> dict[str, str]:
    """The environment in which Python runs that tree's code, from any other folder."""
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return environment


def cpu_s(tree: Path, folder: Path, *arguments: str) -> float:
    """Of a `runout` command with all its processes. Needs Linux or macOS."""
    environment = with_tree(tree) | {"RUNOUT_HOME": str(folder)}
    before = os.times()
    command = [sys.executable, "-m", "tui", *arguments]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    after = os.times()
    user_s = after.children_user - before.children_user
    return user_s + after.children_system - before.children_system
