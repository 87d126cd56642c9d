"""How often a machine on a fast virtual clock is read: seldom, until its frequency falls."""

from drivers.machine import Capabilities
from rig.control.active_test import ActiveTest
from rig.control.frequency import FrequencyWatch

# From the speed at which a poll would stand for this much virtual time, the need decides.
FAST_POLL_S = 30.0
SHORTEST_POLL_S, LONGEST_POLL_S = 2.0, 1200.0
# As shares of the running time so far.
CALM_SHARE, FALLING_SHARE = 0.085, 0.01
# Few cracks come in the first minutes, so the polls there grow faster, up to `FAST_POLL_S`.
EARLY_SHARE = 0.5
# As shares of the drop limit. Between these two drops, only a fast fall counts.
FALLING_FROM, FAR_DOWN = 0.15, 0.35
# A fall is fast if its pace times the running time is this share of the limit. Warming slows
# down and stays below that, while a crack speeds up.
FALLING_PACE = 0.25


def is_polled_by_need(poll_s: float) -> bool:
    return poll_s >= FAST_POLL_S


def virtual_poll_s(test: ActiveTest, capabilities: Capabilities) -> float:
    """It follows from the saved progress alone, so a run that is killed and goes on repeats."""
    watch = test.progress.monitor.frequency
    longest_s = min(LONGEST_POLL_S, max((capabilities.watchdog_s or 0.0) / 2.5, FAST_POLL_S))
    if capabilities.counter_modulus:
        lap_s = capabilities.counter_modulus / (test.progress.counter.rate_Hz or 1.0)
        longest_s = min(longest_s, lap_s / 6)
    if _is_falling(watch, test.limits.frequency_drop_Hz):
        return min(max(FALLING_SHARE * watch.age_s, SHORTEST_POLL_S), longest_s)
    early_s = min(EARLY_SHARE * watch.age_s, FAST_POLL_S)
    return min(max(CALM_SHARE * watch.age_s, early_s, 2 * SHORTEST_POLL_S), longest_s)


def _is_falling(watch: FrequencyWatch, limit_Hz: float | None) -> bool:
    drop_Hz = (watch.drop_Hz or 0.0) - watch.curve.noise_Hz
    if not limit_Hz or drop_Hz <= FALLING_FROM * limit_Hz:
        return False
    if drop_Hz > FAR_DOWN * limit_Hz:
        return True
    *earlier, now = watch.curve.recent
    long_ago_s = (1 - CALM_SHARE / 2) * now.age_s
    then = next((each for each in reversed(earlier) if each.age_s <= long_ago_s), None)
    if then is None:
        return True
    pace_Hz_per_s = (then.frequency_Hz - now.frequency_Hz) / (now.age_s - then.age_s)
    return pace_Hz_per_s * now.age_s > FALLING_PACE * limit_Hz
