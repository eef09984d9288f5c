"""The header, which also says whether J compares with the competition's."""

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeShown
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.search.registry import STRATEGIES


class TelescopeHeader(Header):
    session: TelescopeSession

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session, {name: each.title for name, each in STRATEGIES.items()})
        self.score.setToolTip("The score J")
        session.document.changed.connect(self._show_search)
        self._show_search()

    def subtitle(self, shown: TelescopeShown) -> str:
        text = wording.capitalised(phrases.comparability(shown.mission))
        catalogue = self.session.document.draft.catalogue
        if shown.mission.catalogue.digest != catalogue.digest:
            text += f" · next search: {phrases.sky(catalogue)}"
        return text

    def breach_count(self, shown: TelescopeShown) -> int:
        return len(shown.verdict.breaches) + shown.verdict.unlisted_breaches

    def _show_search(self) -> None:
        draft = self.session.document.draft
        rules = "changed rules" if draft.scenario.rules.departures() else "official rules"
        sky = phrases.sky(draft.catalogue)
        self.design.setToolTip(f"Search for a mission: {sky}, {rules} (F5)")
