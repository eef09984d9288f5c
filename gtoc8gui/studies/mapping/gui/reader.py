"""Preparing a swarm for its views, off the window's thread."""

import numpy as np

from gtoc8gui.gui.state.reading import Reader
from gtoc8gui.studies.mapping.gui.state.shown import MappingShown
from gtoc8gui.studies.mapping.model.coverage import surface_map
from gtoc8gui.studies.mapping.model.mission import MappingMission
from gtoc8gui.studies.mapping.model.pictures import flat_map
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.summary import pass_summaries
from gtoc8gui.studies.mapping.scene import (
    COLOURINGS,
    moon_body,
    moon_scene,
    never_lit,
    planet_scene,
)


class MappingReader(Reader[MappingScenario, MappingMission]):
    def show(self, title: str, mission: MappingMission) -> MappingShown:
        shape, surface, close_up = mission.case.shape, surface_map(mission), moon_scene(mission)
        frame_mjd = np.sort(np.concatenate([each.frame_mjd for each in surface.sightings]))
        frames = np.searchsorted(frame_mjd, surface.first_mjd)
        gained_km2 = np.bincount(frames, shape.areas_km2, len(frame_mjd) + 1)[:-1]
        return MappingShown(
            title,
            mission,
            self.study.verify(mission),
            planet_scene(mission, close_up),
            close_up=close_up,
            moons={name: moon_body(mission, name) for name in COLOURINGS},
            surface=surface,
            never_lit=never_lit(mission.case),
            flat=flat_map(shape),
            summaries=pass_summaries(mission),
            frame_mjd=frame_mjd,
            percents=np.r_[0, 100 * np.cumsum(gained_km2) / shape.areas_km2.sum()],
        )

    def rehearse_edits(self, mission: MappingMission) -> None:
        from gtoc8gui.studies.mapping.search.editing import added_pass

        added_pass(mission.case, mission.passes)


READER = MappingReader
