"""Many routes as a few arrays, which are far smaller and quicker to read than JSON."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.studies.transfer.model.itinerary import MJD_RANGE, MOST_SIZE, Event, Itinerary

MOST_EVENTS, MOST_ROUTES = 1000, 5000
_KINDS = get_args(get_type_hints(Event)["kind"])
_NO_BODY = -1
_NUMBERS = 14


def routes_as_arrays(routes: Sequence[Itinerary], names: Sequence[str]) -> dict[str, NDArray[Any]]:
    """`events` counts those of each route. `labels` and `numbers` have a row for each event."""
    events = [event for route in routes for event in route.events]
    places = {name: place for place, name in enumerate(names)}
    labels = [(_KINDS.index(x.kind), places[x.body] if x.body else _NO_BODY) for x in events]
    numbers = [
        (x.mjd, x.cost_km_s, *x.position_km, *x.velocity_in_km_s, *x.velocity_out_km_s, *own)
        for x in events
        for own in [x.body_velocity_km_s or (0.0, 0.0, 0.0)]
    ]
    return {
        "events": np.array([len(route.events) for route in routes], np.int32),
        "labels": np.array(labels, np.int32).reshape(-1, 2),
        "numbers": np.array(numbers, float).reshape(-1, _NUMBERS),
    }


def routes_from_arrays(arrays: Mapping[str, NDArray[Any]], names: Sequence[str]) -> list[Itinerary]:
    """Raises `ValueError` for arrays that `routes_as_arrays` could not have made."""
    if set(arrays) != {"events", "labels", "numbers"}:
        raise ValueError("the routes are missing")
    counts, labels, numbers = arrays["events"], arrays["labels"], arrays["numbers"]
    total = int(counts.sum()) if counts.dtype == np.int32 else -1
    shapes = counts.ndim, labels.dtype, labels.shape, numbers.dtype, numbers.shape
    if shapes != (1, np.int32, (total, 2), float, (total, _NUMBERS)) or len(counts) > MOST_ROUTES:
        raise ValueError("the arrays of the routes do not fit together")
    in_range = (
        (counts >= 2) & (counts <= MOST_EVENTS),
        (labels >= (0, _NO_BODY)) & (labels < (len(_KINDS), len(names))),
        np.abs(numbers) <= MOST_SIZE,
        (numbers[:, 0] >= MJD_RANGE[0]) & (numbers[:, 0] <= MJD_RANGE[1]),
    )
    if not all(each.all() for each in in_range):
        raise ValueError("a number in the routes is out of range")

    def event(label: list[int], row: list[float]) -> Event:
        place, before, after, own = (
            (row[k], row[k + 1], row[k + 2]) for k in range(2, _NUMBERS, 3)
        )
        kind, body = _KINDS[label[0]], None if label[1] == _NO_BODY else names[label[1]]
        return Event(kind, body, row[0], place, before, after, own if body else None, row[1])

    events = map(event, labels.tolist(), numbers.tolist())
    return [Itinerary(tuple(islice(events, count))) for count in counts.tolist()]
