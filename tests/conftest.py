import _thread
import gc
import signal
import threading

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# A shell starts background jobs with Ctrl-C ignored, and the tests of Ctrl-C would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def press_ctrl_c():
    """A function that interrupts the main thread after so many seconds."""
    # Hypothesis leaves a callback on the collector, and an interrupt that lands there is swallowed.
    callbacks, gc.callbacks[:] = gc.callbacks[:], []
    timers = []

    def press(seconds):
        timers.append(threading.Timer(seconds, _thread.interrupt_main))
        timers[-1].start()

    yield press
    for timer in timers:
        timer.cancel()
    gc.callbacks[:] = callbacks
