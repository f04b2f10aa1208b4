from itertools import combinations

import numpy as np

from curvewright.core.drawing.glyphs import GLYPHS


def reach_by_angle(glyph):
    corners = glyph.outline()
    edge = np.linspace(corners, np.roll(corners, -1, axis=0), 50).reshape(-1, 2)
    angles = np.arctan2(edge[:, 1], edge[:, 0])
    return np.interp(np.linspace(-3, 3, 200), angles, np.hypot(*edge.T), period=2 * np.pi)


def test_any_two_glyphs_differ_by_more_than_a_pixel_at_their_usual_size():
    for one, other in combinations(GLYPHS.values(), 2):
        assert 12 * np.abs(reach_by_angle(one) - reach_by_angle(other)).max() > 1


def test_the_cross_has_twelve_corners_and_the_triangle_points_up():
    assert len(GLYPHS["cross"].outline()) == 12
    corners = GLYPHS["triangle"].outline()
    assert abs(corners[corners[:, 1].argmax(), 0]) < 1e-12
