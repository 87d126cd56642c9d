"""The terminal app. It attaches to a campaign's database, and owns no machine."""

from pathlib import Path

from rig.process.processes import loading


def run_app(
    path: Path, operator: str, *, ends_with_app: bool = False, watch_only: bool = False
) -> None:
    """With `ends_with_app`, quitting ends the run unasked. `watch_only` shows a replay."""
    # The app ends the loading itself, once its first screen is drawn.
    with loading():
        from tui.app.app import RunoutApp

        RunoutApp(path, operator, ends_with_app=ends_with_app, watch_only=watch_only).run_to_end()


def run_guided_form(target: Path) -> Path | None:
    """The campaign file that the form wrote, or None if the user left it."""
    from tui.app.forms.new_campaign import NewCampaignApp

    return NewCampaignApp(target).run_to_end()
