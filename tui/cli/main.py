"""The `runout` command: its list of commands, and how errors become exit codes."""

import gc
import io
import logging
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Annotated, NoReturn

import typer

from assessment.errors import InputError
from rig.process.logs import log_path, start_logging
from rig.wording import _, say, set_language
from tui.render.plain import printable

COMMANDS = (
    *("lab", "demo", "init", "plan", "run", "attach", "status", "operate", "amend", "stop"),
    *("backup", "fit", "import", "export", "report", "verify", "replay", "study"),
    *("simulator", "check-machine", "assess", "rainflow"),
)


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    """Each command's module has a function `command`, and its help text in `HELP`."""
    app = typer.Typer(rich_markup_mode=None, pretty_exceptions_enable=False, no_args_is_help=True)
    version_option = typer.Option(
        "--version", callback=_show_version, is_eager=True, help=_("Show the version.")
    )
    language_option = typer.Option(
        "--lang", metavar="en|de", help=_("The language, for any command. Or set RUNOUT_LANG.")
    )

    @app.callback(help=_("Plan, run and evaluate fatigue test campaigns."))
    def _options(
        version: Annotated[bool, version_option] = False,
        lang: Annotated[str | None, language_option] = None,
    ) -> None:
        """Only the help needs these: `main` has taken `--lang` out of the arguments."""

    for name in names:
        module = _module(name)
        app.command(name, help=getattr(module, "HELP", None))(module.command)
    return app


def _module(command: str) -> ModuleType:
    return import_module(f"tui.cli.{command.replace('-', '_')}_command")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"runout {version('runout')}")
        raise typer.Exit


def _take_language(arguments: list[str]) -> list[str]:
    """Puts `--lang` in force, wherever it stands, before any help text is worded."""
    rest: list[str] = []
    words = iter(arguments)
    for word in words:
        if word == "--":
            rest += [word, *words]
        elif word == "--lang":
            set_language(next(words, ""))
        elif word.startswith("--lang="):
            set_language(word.partition("=")[2])
        else:
            rest.append(word)
    return rest


def main() -> None:
    # The matrices are small, and idle BLAS threads would take time from the controllers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Each of our processes would search all installed packages for these, and needs none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # Most of a short command is imports, which leave nothing to collect.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        arguments = _take_language(sys.argv[1:])
        # Loading only the command that is called makes every command start sooner.
        called = tuple(name for name in COMMANDS if arguments[:1] == [name])
        start_logging(called[0] if called else "runout")
        if called == ("status",) and _module("status").shortcut(arguments[1:]):
            return
        build_app(called or COMMANDS)(args=arguments, prog_name="runout")
    except InputError as error:
        _fail(error, 2)
    except Exception as error:
        from drivers.errors import ConfigurationError, DriverError
        from rig.store import StoreError

        if not isinstance(error, DriverError | StoreError):
            logging.getLogger(__name__).exception("unexpected error")
            error.add_note(
                _("This is a fault in Runout. Please send in {path}.", path=str(log_path()))
            )
            raise
        _fail(error, 2 if isinstance(error, ConfigurationError) else 1)


def _fail(error: Exception, exit_code: int) -> NoReturn:
    print(_("Error: {message}", message=printable(say(error))), file=sys.stderr)
    sys.exit(exit_code)
