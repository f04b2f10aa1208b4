"""When the camera is where: a speed that never jumps and never runs backwards.

The path is cut into legs at the waypoints that have a frame or a hold. A leg eases from the speed
at its start to a steady cruise, and from that to the speed at its end. The cruise is whatever
covers the leg's length in the leg's time, so every frame that was asked for is met exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import CurveError
from .series import locate, smoothstep

# Seconds to change speed at a timed waypoint or a hold, where the leg is long enough.
_BLEND = 1.5
# The speed at a waypoint, over that of its slower leg. More would make that leg stall.
_MOST_OVERSHOOT = 1.5
# Of a frame: settings are stored as float32, and their rounding is no reason for another frame.
FRAME_ROUNDING = 1e-3
# Over eleven hours at 24 frames a second, and about as far as Blender's timeline goes.
MOST_FRAMES = 1_000_000


@dataclass(frozen=True)
class Timing:
    """The pace of a whole shot. Times are in seconds."""

    fps: float
    start_frame: int = 1
    duration: float = 10.0  # holds included; it is rounded to whole frames
    speed: float | None = None  # the cruise, in place of a duration
    ease_in: float = 0.0
    ease_out: float = 0.0
    sideways_limit: float | None = None  # an acceleration


@dataclass(frozen=True, eq=False)
class Cues:
    """Where the waypoints lie along the path, and what they ask of the timing."""

    names: Sequence[str]
    distances: Floats  # (n,) never falling
    frames: Floats  # (n,) of arrival, or NaN
    holds: Floats  # (n,) seconds


@dataclass(frozen=True, eq=False)
class Schedule:
    """The speed at a few times, with a smooth step from each to the next. Frame k is at k / fps."""

    times: Floats  # (k,) never falling
    speeds: Floats  # (k,)
    arrivals: Floats  # (cues,) the time at which each waypoint is reached

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """The distance and the speed at `times`."""
        gaps, changes = np.diff(self.times), np.diff(self.speeds)
        before = np.append(0.0, np.cumsum(gaps * (self.speeds[:-1] + changes / 2)))
        i, x = locate(self.times, times)
        distances = before[i] + gaps[i] * x * (self.speeds[i] + changes[i] * x * x * (1 - x / 2))
        waiting = (times < self.times[0]) | (times > self.times[-1])
        return distances, np.where(waiting, 0.0, self.speeds[i] + changes[i] * smoothstep(x))

    def table(self) -> tuple[Floats, Floats, Floats]:
        """Times, distances and speeds, close enough together to interpolate linearly."""
        knots = np.arange(len(self.times))
        steps = max(16, 4096 // len(knots))
        times = np.interp(np.arange(knots[-1] * steps + 1) / steps, knots, self.times)
        return times, *self.at(times)


def schedule(length: float, closed: bool, cues: Cues, timing: Timing) -> Schedule:
    """The schedule that covers `length`, refused by name if the cues contradict each other."""
    stops, cue_of_stop = _stops(length, cues, timing)
    lengths = np.diff(stops.distances)
    eases = np.zeros((len(lengths), 2))
    eases[0, 0], eases[-1, 1] = timing.ease_in, timing.ease_out
    eases *= (lengths > 0)[:, None]
    at_rest = (stops.holds > 0) | np.append(lengths == 0, False) | np.append(False, lengths == 0)
    if closed:
        at_rest[[0, -1]] = at_rest[[0, -1]].any()
    resting = np.column_stack([at_rest[:-1], at_rest[1:]]) | (eases > 0)

    seconds = _leg_seconds(stops, eases, resting, timing)
    if (cramped := eases.sum(axis=1) > seconds + FRAME_ROUNDING / timing.fps).any():
        short = int(cramped.argmax())
        raise CurveError(
            f"easing takes {eases[short].sum():.3g} s, but the move from {stops.names[short]} to "
            f"{stops.names[short + 1]} lasts {seconds[short]:.3g} s. Ease less, or allow more time"
        )
    reached = stops.frames[0] / timing.fps + np.append(0.0, np.cumsum(stops.holds[:-1] + seconds))
    ramps, speeds = _leg_speeds(lengths, seconds, eases, resting, closed)

    leave, arrive = (reached + stops.holds)[:-1], reached[1:]
    times = np.column_stack([leave, leave + ramps[:, 0], arrive - ramps[:, 1], arrive]).ravel()
    times = np.maximum.accumulate([reached[0], *times, reached[-1] + stops.holds[-1]])
    frames = times * timing.fps
    times = np.where(abs(frames - frames.round()) < 1e-6, frames.round() / timing.fps, times)
    _require_few_frames(frames[-1] - frames[0])
    plan = Schedule(times, np.pad(speeds.ravel(), 1, mode="edge"), reached)

    table_times, table_distances, _ = plan.table()
    passed = np.interp(cues.distances, table_distances, table_times)
    leg = np.searchsorted(cue_of_stop, np.arange(len(passed)), side="right") - 1
    latest = np.append(arrive, np.inf)[leg]
    passed = np.minimum(np.maximum(passed, (reached + stops.holds)[leg]), latest)
    is_stop = cue_of_stop[leg] == np.arange(len(passed))
    return Schedule(plan.times, plan.speeds, np.where(is_stop, reached[leg], passed))


def _stops(length: float, cues: Cues, timing: Timing) -> tuple[Cues, Ints]:
    """The ends of the legs, and the index of each among the cues; the path's ends lie outside."""
    count = len(cues.distances)
    names = ["the start", *(f'"{name}"' for name in cues.names), "the end"]
    distances = np.concatenate([[0.0], cues.distances, [length]])
    frames, holds = np.pad(cues.frames, 1, constant_values=np.nan), np.pad(cues.holds, 1)
    kept = np.isfinite(frames) | (holds > 0)
    kept[0] = not (count and distances[1] <= 0 and kept[1])
    kept[-1] = not (count and distances[-2] >= length and kept[-2])
    index = np.flatnonzero(kept)
    frames, holds = frames[index], holds[index]
    if np.isnan(frames[0]):
        frames[0] = timing.start_frame
    if np.isnan(frames[-1]) and timing.speed is None:
        _require_few_frames(timing.duration * timing.fps)
        steps = max(round(timing.duration * timing.fps), 1)
        frames[-1] = np.floor(frames[0]) + steps - holds[-1] * timing.fps
    return Cues([names[i] for i in index], distances[index], frames, holds), index - 1


def _leg_seconds(stops: Cues, eases: Floats, resting: Bools, timing: Timing) -> Floats:
    """How long each leg takes. The legs between two known frames share one cruising speed."""
    lengths, halts = np.diff(stops.distances), (resting & (eases == 0)).sum(axis=1)

    def at_pace(pace: Floats) -> Floats:
        cruising = lengths * pace + eases.sum(axis=1) / 2
        return np.asarray(np.minimum(cruising + halts * _BLEND / 2, cruising / (1 - halts / 4)))

    known = np.isfinite(stops.frames)
    span = np.cumsum(known[:-1]) - 1
    allowed = _moving_seconds(stops, timing.fps)
    if not known[-1]:
        assert timing.speed is not None
        moving = at_pace(np.asarray(1 / timing.speed))[span == span[-1]].sum()
        last = np.flatnonzero(known)[-1]
        waited = stops.frames[last] + stops.holds[last:].sum() * timing.fps
        end = max(
            np.ceil(waited + moving * timing.fps - FRAME_ROUNDING),
            np.floor(waited + FRAME_ROUNDING) + 1,
        )
        allowed = np.append(allowed, (end - waited) / timing.fps if moving else 0.0)
    if known[1:-1].all():
        return allowed

    covered = np.bincount(span, lengths)
    low, high = np.zeros(len(allowed)), allowed / np.where(covered > 0, covered, 1.0)
    for _ in range(40):
        pace = (low + high) / 2
        slow = np.bincount(span, at_pace(pace[span])) > allowed
        low, high = np.where(slow, low, pace), np.where(slow, pace, high)
    shares = np.where(covered[span] > 0, at_pace(high[span]), 1.0)
    return np.asarray(shares * (allowed / np.bincount(span, shares))[span])


def _moving_seconds(stops: Cues, fps: float) -> Floats:
    """The time from each known frame to the next, less the holds."""
    known = np.flatnonzero(np.isfinite(stops.frames))
    held = np.diff(np.append(0.0, np.cumsum(stops.holds))[known])
    moving = np.diff(stops.frames[known]) / fps - held
    least = np.where(np.diff(stops.distances[known]) > 0, FRAME_ROUNDING, -FRAME_ROUNDING) / fps
    if (late := moving < least).any():
        span = int(late.argmax())
        (a, b), (first, second) = known[span : span + 2], stops.frames[known[span : span + 2]]
        holding = f" and holds for {held[span]:g} s on the way" if held[span] else ""
        raise CurveError(
            f"the frames are out of order: the camera is at {stops.names[a]} on frame {first:g}"
            f"{holding}, so it cannot reach {stops.names[b]} on frame {second:g}. "
            "Change a waypoint's frame or hold, or the duration"
        )
    return np.asarray(np.maximum(moving, 0.0))


def _leg_speeds(
    lengths: Floats, seconds: Floats, eases: Floats, resting: Bools, closed: bool
) -> tuple[Floats, Floats]:
    """Each leg's two ramps in seconds, and its four speeds: start, cruise, cruise, end."""
    whole = seconds[:, None]
    ramps = np.where(
        eases > 0, eases, np.clip(whole - eases[:, ::-1], 0, np.minimum(_BLEND, whole / 2))
    )
    loops = closed and not (resting[0, 0] or resting[-1, 1])
    free = np.zeros_like(resting)
    free[0, 0] = free[-1, 1] = not loops
    free &= ~resting
    ramps[free] = 0.0

    usual = _ratio(lengths, seconds - (ramps * resting).sum(axis=1) / 2)
    before, after = np.append(usual[-1], usual), np.append(usual, usual[0])
    joins = np.minimum(
        _ratio(2 * before * after, before + after), _MOST_OVERSHOOT * np.minimum(before, after)
    )
    ends = np.column_stack([joins[:-1], joins[1:]]) * ~resting
    cruise = _ratio(lengths - (ends * ramps).sum(axis=1) / 2, seconds - ramps.sum(axis=1) / 2)
    ends = np.where(free, cruise[:, None], ends)
    return ramps, np.column_stack([ends[:, 0], cruise, cruise, ends[:, 1]])


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, 1.0)


def _require_few_frames(count: float) -> None:
    if not count <= MOST_FRAMES:
        raise CurveError(
            f"the shot would last {count:,.0f} frames, and {MOST_FRAMES:,} is the most. "
            "Shorten the duration, or raise the speed"
        )
