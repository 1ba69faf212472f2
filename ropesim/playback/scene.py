"""The scene: built once, then moved to each moment in place."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pyvista
from vtkmodules.vtkCommonCore import vtkObject

from ropesim.errors import InputError
from ropesim.playback import cameras
from ropesim.playback.arrows import Arrows
from ropesim.playback.fleet import Fleet
from ropesim.playback.landscape import Landscape
from ropesim.playback.opengl import require_opengl
from ropesim.playback.overlay import Overlay
from ropesim.playback.panels import PANEL_HEIGHT, ROPE_COLOURS, colour_limits
from ropesim.playback.solids import UP, move_points
from ropesim.playback.stage import stage_for
from ropesim.playback.structures import mast_points, structures
from ropesim.playback.subject import Moment, Subject
from ropesim.results.plan import Array

# One colour: a gradient would turn into stripes in a GIF.
_SKY = "#dcecf8"
_TOWER_REACH, _CABIN_REACH = 36.0, 24.0


@dataclass(frozen=True)
class View:
    """`camera` is overview, side, cabin or tower. `support` and `cabin` count from 0."""

    camera: str = "overview"
    support: int | None = None
    cabin: int | None = None
    size: tuple[int, int] = (1280, 720)


def chosen_support(subject: Subject, view: View) -> int:
    """Unless one is named, the tower whose vertical reaction varies most."""
    if view.support is not None:
        return view.support
    if subject.reactions is None:
        return len(subject.supports) // 2
    ranges = np.ptp(subject.reactions.values[..., 2], axis=0)
    return 1 + int(ranges[1:-1].argmax()) if len(ranges) > 2 else int(ranges.argmax())


class Scene:
    """`zoom` draws the same picture that many times larger, to be shrunk for smooth edges."""

    def __init__(
        self, subject: Subject, view: View, *, on_screen: bool = False, zoom: int = 1
    ) -> None:
        self.subject, self.view = subject, view
        self.followed = _followed_cabin(subject, view) if view.camera == "cabin" else None
        require_opengl(on_screen=on_screen)
        # With no display VTK warns of the missing X server, and then draws well without it.
        vtkObject.GlobalWarningDisplayOff()
        self.stage = stage_for(subject, distant=view.camera in ("overview", "side"))
        self.support = chosen_support(subject, view)
        width, height = view.size
        # Text keeps a size that can be read in a small picture.
        self.em = zoom * min(max(min(width / 82, height / 46), 12.5), width / 58)
        size = [zoom * width, zoom * height]
        self.plotter = pyvista.Plotter(off_screen=not on_screen, window_size=size, lighting="none")
        self.plotter.disable_anti_aliasing()
        self.plotter.set_background(_SKY)
        self._build()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.plotter.close()

    def show(self, time: float, state: str = "") -> Moment:
        """Move everything to the stored frame nearest to `time`. `state` goes beside the clock."""
        moment = self.subject.moment(time)
        move_points(self.rope, moment.rope)
        np.copyto(self.rope.point_data["value"], moment.colours)
        self.rope.GetPointData().GetArray("value").Modified()
        for part in self.parts:
            part.show(moment)
        if self.followed is not None and np.isfinite(moment.stations[self.followed]):
            self._follow(moment.stations[self.followed], moment.grips[self.followed])
        self.plotter.renderer.ResetCameraClippingRange()
        self.overlay.show(moment, state)
        return moment

    def _build(self) -> None:
        subject, stage = self.subject, self.stage
        self.parts: list[Fleet | Arrows] = [Fleet(subject, stage)] if subject.cabins else []
        notes = [*subject.notes, *stage.notes]
        if subject.reactions is not None:
            arrows = Arrows(subject, stage)
            self.parts.append(arrows)
            notes.append(arrows.note)
        fixed, feet = [structures(subject, stage)], subject.supports - 3 * stage.size * UP
        if stage.profile is not None:
            landscape = Landscape(subject, stage)
            fixed += landscape.meshes(trees=self.view.camera != "side")
            feet = landscape.point(subject.plan.distances, np.full(len(feet), -1.5 * stage.size))
        for mesh in fixed + [part.mesh for part in self.parts]:
            self.plotter.add_mesh(mesh, scalars="colour", rgb=True, lighting=False, render=False)
        self.rope = pyvista.lines_from_points(subject.rest.copy())
        self.rope.point_data["value"] = np.zeros(len(subject.rest))
        self.plotter.add_mesh(
            self.rope,
            scalars="value",
            cmap=ROPE_COLOURS,
            clim=colour_limits(subject),
            line_width=self.em / (5 if stage.profile is not None else 3),
            lighting=False,
            show_scalar_bar=False,
            render=False,
        )
        self._aim(np.vstack([fixed[0].points, feet - 3 * stage.size * UP]))
        # From close by a tower's foot is out of the picture, so its name goes above the mast.
        close = stage.profile is not None and not stage.distant
        names = mast_points(subject, stage) if close else feet
        self.overlay = Overlay(self.plotter, subject, notes, self.support, names, self.em, close)

    def _aim(self, fixed: Array) -> None:
        subject, camera = self.subject, self.plotter.camera
        if self.stage.distant:
            seen = [fixed, subject.rest]
            for time in np.linspace(subject.start, subject.stop, 9):
                moment = subject.moment(time)
                seen.append(moment.rope)
                for part in self.parts:
                    part.show(moment)
                    seen.append(np.array(part.mesh.points))
            width, height = self.plotter.window_size
            below, above = (2 * ems * self.em / height for ems in (PANEL_HEIGHT + 1.2, 2.8))
            free = np.array([(-0.92, min(below - 1, 0.0)), (0.92, max(1 - above, 0.5))])
            side = self.view.camera == "side"
            cameras.frame_line(camera, subject, np.vstack(seen), free, width / height, side)
            return
        index = self.support if self.followed is None else 0
        reach = _TOWER_REACH if self.followed is None else _CABIN_REACH
        station, point = subject.plan.stations[index], subject.supports[index]
        self._close_view = cameras.close_view(subject, self.stage, station, point, reach)
        cameras.look(camera, self._close_view)

    def _follow(self, station: float, grip: Array) -> None:
        """Shift the camera, so that a viewer who has turned it in the window keeps that angle."""
        view = cameras.close_view(self.subject, self.stage, station, grip, _CABIN_REACH)
        camera = self.plotter.camera
        now = np.array([camera.position, camera.focal_point]) + view - self._close_view
        camera.position, camera.focal_point = now
        self._close_view = view


def _followed_cabin(subject: Subject, view: View) -> int:
    """Unless one is named, the cabin that is on the line longest."""
    count = len(subject.cabins)
    if not count:
        raise InputError("--camera: there is no cabin to follow; choose overview, side or tower")
    if view.cabin is not None and not 0 <= view.cabin < count:
        raise InputError(f"--cabin: there is no cabin {view.cabin + 1}; give 1 to {count}")
    if view.cabin is not None:
        return view.cabin
    times = np.linspace(subject.start, subject.stop, 40)
    return int(np.isfinite([subject.moment(time).stations for time in times]).sum(axis=0).argmax())
