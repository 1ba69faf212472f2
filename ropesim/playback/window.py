"""Playback in a window: play, pause, and sliders for time and speed."""

import math
import time
from typing import Any

from matplotlib.colors import to_rgb

from ropesim.figures.style import COLOURS, INK
from ropesim.playback.film import speed_text, usual_speed
from ropesim.playback.scene import Scene, View
from ropesim.playback.sprites import Sprite, as_image_data, font, panel
from ropesim.playback.subject import Subject

_TICK = 1 / 60
_SPEED_RANGE = 4  # doublings each way
# Parts of the window's height and width.
_FOOT, _SLIDERS = 0.07, {"Time": (0.09, 0.76), "Speed": (0.83, 0.98)}


class Player:
    def __init__(self, scene: Scene, speed: float) -> None:
        self.scene, self.usual_speed = scene, speed
        self.start, self.stop = scene.subject.start, scene.subject.stop
        self.time, self.doublings, self.playing = self.start, 0, True
        self._shown: object = None
        self._add_controls()

    @property
    def speed(self) -> float:
        return self.usual_speed * 2.0**self.doublings

    def advance(self, seconds: float) -> None:
        if self.playing:
            self.time += seconds * self.speed
            self.time = self.start if self.time > self.stop else self.time
        plotter = self.scene.plotter
        if self._state() == self._shown:
            return
        self._fit_strip(*plotter.window_size)
        state = speed_text(self.speed) if self.playing else "paused"
        moment = self.scene.show(self.time, state)
        self.time_slider.SetValue(self.time)
        self.speed_slider.SetValue(self.doublings)
        self.button.SetState(self.playing)
        # The title repeats the state for a screen reader, and for the task bar.
        doing = "playing" if self.playing else "paused"
        title = f"ropesim: t = {moment.time:.6g} s, speed {self.speed:g}, {doing}"
        plotter.renderer.GetRenderWindow().SetWindowName(title)
        plotter.render()
        self._shown = self._state()

    def _state(self) -> object:
        """Nothing is drawn while this stays the same, so a paused window costs nothing."""
        plotter = self.scene.plotter
        return (
            self.time,
            self.doublings,
            self.playing,
            plotter.camera.GetMTime(),
            *plotter.window_size,
        )

    def play(self, playing: bool) -> None:
        self.playing = bool(playing)

    def seek(self, to: float) -> None:
        self.time = min(max(to, self.start), self.stop)

    def set_speed(self, doublings: float) -> None:
        self.doublings = min(max(round(doublings), -_SPEED_RANGE), _SPEED_RANGE)

    def step(self, way: int) -> None:
        self.playing = False
        frame = min(
            1 / self.scene.subject.scenario.output.frame_rate, (self.stop - self.start) / 24
        )
        self.seek(self.time + way * frame)

    def _add_controls(self) -> None:
        plotter = self.scene.plotter
        self.strip = Sprite(plotter)
        times = (self.start, max(self.stop, self.start + 1e-9))
        self.time_slider = self._slider("Time", self.seek, times, self.start)
        self.speed_slider = self._slider("Speed", self.set_speed, (-_SPEED_RANGE, _SPEED_RANGE), 0)
        button = plotter.add_checkbox_button_widget(
            self.play, value=True, position=(12, 10), size=30, color_on=COLOURS[0]
        )
        self.button = button.GetRepresentation()
        self.button.SetButtonTexture(0, _icon(playing=False))
        self.button.SetButtonTexture(1, _icon(playing=True))
        keys = {
            "space": lambda: self.play(not self.playing),
            "Left": lambda: self.step(-1),
            "Right": lambda: self.step(1),
            "Up": lambda: self.set_speed(self.doublings + 1),
            "Down": lambda: self.set_speed(self.doublings - 1),
            "Home": lambda: self.seek(self.start),
        }
        for key, action in keys.items():
            plotter.clear_events_for_key(key)
            plotter.add_key_event(key, action)
        plotter.enable_terrain_style(mouse_wheel_zooms=True)

    def _fit_strip(self, width: int, height: int) -> None:
        """The sliders' white ground and their names, for a window of this size."""
        if (self.strip.width, self.strip.height) == (width, round(_FOOT * height)):
            return
        picture, pen = panel(width, _FOOT * height, 0)
        for name, (left, _) in _SLIDERS.items():
            pen.text(
                (left * width - 8, picture.height / 2), name, INK, font(width / 85), anchor="rm"
            )
        self.strip.draw(picture)
        self.strip.place(0, 0)
        self.scene.overlay.foot = picture.height

    def _slider(self, name: str, action: Any, ends: tuple[float, float], value: float) -> Any:
        left, right = _SLIDERS[name]
        widget = self.scene.plotter.add_slider_widget(
            action,
            ends,
            value=value,
            pointa=(left, _FOOT / 2),
            pointb=(right, _FOOT / 2),
            color="#b4bec8",
            interaction_event="always",
            slider_width=0.028,
            tube_width=0.014,
        )
        widget.SetAnimationModeToJump()
        slider = widget.GetRepresentation()
        slider.ShowSliderLabelOff()
        slider.GetSliderProperty().SetColor(to_rgb(COLOURS[0]))
        slider.SetEndCapLength(0)
        slider.SetSliderLength(0.012)
        return slider


def _icon(playing: bool) -> Any:
    """What a press will do: pause while playing, and play while paused."""
    picture, pen = panel(30, 30, 5)
    if playing:
        pen.rectangle((8, 7, 12, 22), INK)
        pen.rectangle((17, 7, 21, 22), INK)
    else:
        pen.polygon([(9, 6), (24, 15), (9, 24)], INK)
    return as_image_data(picture)


def play_in_window(subject: Subject, view: View, speed: float | None = None) -> None:
    with Scene(subject, view, on_screen=True) as scene:
        plotter, closed = scene.plotter, []
        player = Player(scene, speed or usual_speed(subject, longest=math.inf))
        scene.show(subject.start)
        plotter.show(title="ropesim", interactive_update=True, auto_close=False)
        interactor = plotter.renderer.GetRenderWindow().GetInteractor()
        # VTK would destroy the window under the loop's feet; the scene closes it instead.
        interactor.AddObserver("ExitEvent", lambda *_: closed.append(True))
        plotter.clear_events_for_key("q")
        before = time.monotonic()
        while not closed:
            now = time.monotonic()
            player.advance(now - before)
            before = now
            time.sleep(max(0.0, now + _TICK - time.monotonic()))
            interactor.ProcessEvents()
