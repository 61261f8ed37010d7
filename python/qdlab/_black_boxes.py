"""Problems that show their values and perhaps subgradients, but not their pieces."""

from typing import Any, Callable, Optional

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Vector
from ._errors import InputError
from ._functions import Frame, frame_of


def _box(frame: Frame, functions: dict[str, Any], subgradients: bool) -> _core.Problem:
    for name, function in functions.items():
        if not callable(function):
            raise InputError(f"{name} must be a function of x, got {function!r}")
    return _core.black_box(frame, functions, subgradients)


def blackbox(
    fg: Callable[[Vector], Any],
    start: ArrayLike,
    subgradient: bool = True,
    *,
    bounds: Any = None,
    best_known: Optional[float] = None,
    name: str = "blackbox",
) -> _core.Problem:
    """The problem of minimizing f, where fg(x) returns the pair f, subgradient.

    With subgradient=False it returns f alone. Outside the domain, f is NaN or infinity. A method
    that needs more than the problem offers ends as "not_applicable".
    """
    frame = frame_of(blackbox, start, bounds, best_known, name, fg=fg, subgradient=subgradient)
    return _box(frame, {"the black box": fg}, bool(subgradient))


def dc(
    fg1: Callable[[Vector], Any],
    fg2: Callable[[Vector], Any],
    start: ArrayLike,
    *,
    bounds: Any = None,
    best_known: Optional[float] = None,
    name: str = "dc",
) -> _core.Problem:
    """The problem of minimizing f1 - f2, both convex. Each function returns f and a subgradient.

    One evaluation calls both. A method gets the two parts from oracle.dc_parts(x).
    """
    frame = frame_of(dc, start, bounds, best_known, name, fg1=fg1, fg2=fg2)
    return _box(frame, {"fg1": fg1, "fg2": fg2}, subgradients=True)
