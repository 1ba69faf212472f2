"""The real window, on a virtual screen, worked by real keys and clicks."""

import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from PIL import ImageGrab

from tests.playback.test_scene import cabin_paint

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)
WIDTH, HEIGHT = 800, 500
PATIENCE = 60


@pytest.fixture
def display():
    screen = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen([*screen, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


class Window:
    def __init__(self, display):
        self.environment = os.environ | {"DISPLAY": display}

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout

    def click(self, across):
        self.do("mousemove", round(across * WIDTH), round(0.965 * HEIGHT), "click", 1)

    def wait_for(self, wanted):
        """Until the title's time, speed and state satisfy `wanted`; returns the time."""
        deadline, title = time.monotonic() + PATIENCE, ""
        while time.monotonic() < deadline:
            title = self.do("search", "--name", "^ropesim", "getwindowname")
            found = re.search(r"t = (\S+) s, speed (\S+), (\w+)", title)
            if found and wanted(float(found[1]), float(found[2]), found[3]):
                return float(found[1])
            time.sleep(0.05)
        pytest.fail(f"the title stayed {title!r}")


def test_play_pause_seek_speed_and_quit(display, result_of):
    window = Window(display)
    command = [sys.executable, "-m", "ropesim", "animate", result_of("gondola")]
    command += ["--size", f"{WIDTH}x{HEIGHT}"]
    with subprocess.Popen(command, env=window.environment, stderr=subprocess.PIPE) as player:
        try:
            window.wait_for(lambda t, speed, state: t > 0 and (speed, state) == (1, "playing"))
            window.do("mousemove", WIDTH // 2, HEIGHT // 2, "key", "space")
            window.wait_for(lambda t, speed, state: state == "paused")
            window.do("key", "Home")
            window.wait_for(lambda t, speed, state: t == 0)
            window.do("key", "Right")
            window.wait_for(lambda t, speed, state: t == 0.04)
            assert len(cabin_paint(ImageGrab.grab(xdisplay=display))) > 20
            window.click(0.425)  # the middle of the time slider
            window.wait_for(lambda t, speed, state: abs(t - 2.5) < 0.1 and state == "paused")
            window.click(0.942)  # two doublings up the speed slider
            window.wait_for(lambda t, speed, state: speed == 4)
            window.do("key", "Down")
            window.wait_for(lambda t, speed, state: speed == 2)
            window.click(0.033)  # the play button
            window.wait_for(lambda t, speed, state: abs(t - 2.5) > 0.2 and state == "playing")
            window.do("key", "q")
            _, errors = player.communicate(timeout=PATIENCE)
        finally:
            player.kill()
    assert (player.returncode, errors) == (0, b"")
