"""The marks of a transfer's events, the same in the 3D view and on the timeline."""

import numpy as np

from gtoc8gui.core.palette import Ink
from gtoc8gui.core.scene import Marker, MarkerShape
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.summary import event_title

_SHAPES: dict[str, MarkerShape] = {
    "launch": "ring",
    "flyby": "diamond",
    "burn": "triangle",
    "encounter": "dot",
    "arrival": "square",
}


def marker_of(event: Event, ink: Ink = "text") -> Marker:
    place_km = np.array(event.position_km)
    return Marker(event_title(event), event.mjd, place_km, event.kind, ink, _SHAPES[event.kind])
