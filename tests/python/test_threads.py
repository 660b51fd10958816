import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sphbench

DAM = sphbench.Scene.dam((0.5, 0.5), (2, 1), 0.025, threads=1)


def interrupt(call):
    """The timer is Python code, so it can fire only if the call has released the GIL."""
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    # A job in the background inherits SIGINT as ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 3


def workers_end():
    workers = [thread for thread in threading.enumerate() if thread.name.startswith("sphbench")]
    for worker in workers:
        worker.join(30)
    return not any(worker.is_alive() for worker in workers)


def test_ctrl_c_stops_a_simulation_that_then_goes_on_with_the_same_bits():
    stopped, whole = (sphbench.Simulation(DAM, dt=2**-10) for _ in range(2))
    interrupt(lambda: stopped.run_until(1e3))
    end = stopped.time() + 2**-7
    for simulation in (stopped, whole):
        simulation.run_until(end)
    np.testing.assert_array_equal(stopped.fields().position, whole.fields().position)


def test_ctrl_c_ends_a_run_and_its_work():
    interrupt(lambda: DAM.run(time=1e4))
    assert workers_end()


def test_ctrl_c_ends_a_validation():
    random = np.random.default_rng(1)
    x, noise = random.uniform(0, 1, (2000, 2)), random.uniform(900, 1100, 2000)

    def validate_for_ever():
        while not sphbench.validate(x, density=noise, threads=1):
            pass

    interrupt(validate_for_ever)
    assert workers_end()


def test_threads_that_share_a_simulation_take_turns():
    # Steps that are long enough to overlap, even on one core.
    shared, alone = (sphbench.Simulation(DAM, particles=20_000, max_iterations=10) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (shared.step(), shared.fields()), range(24)))
    for _ in range(24):
        alone.step()
    np.testing.assert_array_equal(shared.fields().position, alone.fields().position)
