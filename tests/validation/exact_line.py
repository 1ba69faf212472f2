"""Exact elastic catenaries over several spans in a vertical plane.

Written from the textbook equations, and sharing no code with ropesim's form finding.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import fsolve


@dataclass
class Solution:
    reactions: np.ndarray  # (supports, 2)
    load_position: np.ndarray
    lengths: np.ndarray


@dataclass
class ExactLine:
    points: np.ndarray  # (supports, 2)
    weight: float  # per unstretched metre
    stiffness: float
    tension: float

    def _piece(self, force, length, weight, expansion):
        h, v = force
        end = v + weight * length
        x = h * length / self.stiffness + expansion * h / weight * (
            np.arcsinh(end / h) - np.arcsinh(v / h)
        )
        z = (v + end) / 2 * length / self.stiffness
        z += expansion * (np.hypot(h, end) - np.hypot(h, v)) / weight
        return np.array([x, z]), np.array([h, end])

    def empty(self):
        """Per span: H, V at its start, and its unstretched length."""
        spans, tension = [], self.tension
        for chord in np.diff(self.points, axis=0):

            def errors(unknowns, chord=chord, tension=tension):
                force = tension * np.array([np.cos(unknowns[0]), np.sin(unknowns[0])])
                return self._piece(force, unknowns[1], self.weight, 1)[0] - chord

            angle, length = fsolve(
                errors, [np.arctan2(chord[1], chord[0]), np.hypot(*chord)], xtol=1e-11
            )
            force = tension * np.array([np.cos(angle), np.sin(angle)])
            spans.append([*force, length])
            tension = np.hypot(*self._piece(force, length, self.weight, 1)[1])
        return np.array(spans)

    def loaded(self, span, share, load, tensioner=False, wheels=False, ice=0.0, expansion=1.0):
        """With a load at a share of one span's empty length; a tensioner is at the far end."""
        empty, weight = self.empty(), self.weight + ice
        from_start = empty[:span, 2].sum() + share * empty[span, 2]
        pull = np.hypot(empty[-1, 0], empty[-1, 1] + self.weight * empty[-1, 2])

        def follow(unknowns, fraction):
            spans = unknowns.reshape(-1, 3) * [self.tension, self.tension, 1]
            chords, ends, position = [], [], None
            for index, (h, v, length) in enumerate(spans):
                before = from_start - spans[:span, 2].sum() if index == span else 0.0
                first, force = self._piece((h, v), before, weight, expansion)
                if index == span:
                    position = self.points[span] + first
                    force = _past_load(force, fraction * load, wheels)
                second, force = self._piece(force, length - before, weight, expansion)
                chords.append(first + second)
                ends.append(force)
            return spans, np.array(chords), np.array(ends), position

        def errors(unknowns, fraction):
            spans, chords, ends, _ = follow(unknowns, fraction)
            jumps = (np.hypot(*ends[:-1].T) - np.hypot(*spans[1:, :2].T)) / self.tension
            last = (
                np.hypot(*ends[-1]) / pull - 1
                if tensioner
                else spans[:, 2].sum() - empty[:, 2].sum()
            )
            return np.concatenate([(chords - np.diff(self.points, axis=0)).ravel(), jumps, [last]])

        unknowns = (empty / [self.tension, self.tension, 1]).ravel()
        for fraction in np.linspace(0.1, 1, 10):
            unknowns = fsolve(errors, unknowns, args=(fraction,), xtol=1e-11)
        assert np.abs(errors(unknowns, 1)).max() < 1e-6
        spans, _, ends, position = follow(unknowns, 1)
        reactions = np.vstack([[0, 0], ends]) - np.vstack([spans[:, :2], [0, 0]])
        return Solution(reactions, position, spans[:, 2])


def _past_load(force, load, wheels):
    """Wheels leave the tension as it is: the haul rope takes the pull along the bisector."""
    if not wheels:
        return force + np.array([0, load])
    tension, angle = np.hypot(*force), np.arctan2(force[1], force[0])
    half = np.arctan(load * np.cos(angle) / (2 * tension + load * np.sin(angle)))
    return tension * np.array([np.cos(angle + 2 * half), np.sin(angle + 2 * half)])
