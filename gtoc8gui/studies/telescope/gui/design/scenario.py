"""The editors of the scenario: rules, spacecraft, sky and search."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.form import SettingsForm, align, show_refused
from gtoc8gui.gui.kit.widgets import (
    STRETCH,
    Part,
    button,
    column,
    holder,
    label,
    page,
    row,
    say,
    scrolling,
)
from gtoc8gui.gui.panels.scenario import Presets
from gtoc8gui.studies.telescope.gui.dialogs.catalogue_box import CatalogueBox
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import (
    Patch,
    Scenario,
    SearchChoice,
    SkyChoice,
    StrategyName,
)
from gtoc8gui.studies.telescope.search.registry import STRATEGIES

_HANDED = {"launch": "launch", "flyby": "flybys", "formation": "target formation"}


def _rule_keys(spacecraft: bool) -> list[str]:
    fields = Rules.model_fields.items()
    return [key for key, field in fields if (extra(field, "group") == "Spacecraft") == spacecraft]


class TelescopeScenarioPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.forms: dict[str, SettingsForm] = {}
        self.presets = Presets(session, self._take_preset)
        self.departures = label()
        self.tabs = QTabWidget()
        for title, parts in (
            ("Search", self._search_parts()),
            ("Spacecraft", [self._rules_form("spacecraft", _rule_keys(spacecraft=True))]),
            ("Rules", [self._rules_form("rules", _rule_keys(spacecraft=False))]),
            ("Sky", self._sky_parts()),
        ):
            self.tabs.addTab(scrolling(page(*parts, STRETCH)), title)
        top = row(self.departures, STRETCH, self.presets)
        top.setContentsMargins(10, 4, 10, 0)
        self.setLayout(column(top, self.tabs, spacing=0))
        self._document.changed.connect(self._refresh)
        session.mending_wanted.connect(lambda: show_refused(self.tabs))
        self._refresh()

    def showEvent(self, event: object) -> None:
        self._session.stage.plan("scenario", True)

    def hideEvent(self, event: object) -> None:
        self._session.stage.plan("scenario", False)

    def _add(self, name: str, form: SettingsForm, apply: Callable[..., None]) -> SettingsForm:
        """`apply` is given the name of the change and the new settings."""
        self.forms[name] = form
        form.edited.connect(lambda settings, title: apply(f"Set {title}", settings))
        form.errors_changed.connect(self._note_errors)
        return form

    def _note_errors(self) -> None:
        self._document.typing_errors = {
            name: error
            for name, form in self.forms.items()
            for error in form.errors.values()
            if not form.isHidden()
        }

    def _change(self, key: str, name: str, value: Settings | None) -> None:
        self._document.change_scenario(name, **{key: value})

    def _rules_form(self, name: str, keys: Collection[str]) -> SettingsForm:
        form = SettingsForm(Rules, keys, official=True)
        return self._add(name, form, partial(self._change, "rules"))

    def _search_parts(self) -> list[Part]:
        titles = {name: strategy.title for name, strategy in STRATEGIES.items()}
        naming = SettingsForm(Scenario, ["name"])
        self._add("name", naming, lambda name, new: self._document.change(name, scenario=new))
        self._add(
            "search", SettingsForm(SearchChoice, names=titles), partial(self._change, "search")
        )
        self.summary = label(role="muted", wrap=True)
        self.handed = {
            key: holder(
                row(
                    label(f"Uses your {words}.", "warning"),
                    STRETCH,
                    button("Clear", partial(self._change, key, f"Clear the {words}", None)),
                )
            )
            for key, words in _HANDED.items()
        }
        self._strategy_forms = column()
        return [
            naming,
            self.forms["search"],
            self.summary,
            *self.handed.values(),
            self._strategy_forms,
        ]

    def _sky_parts(self) -> list[Part]:
        self.catalogue = CatalogueBox(self._session)
        wishes = SettingsForm(SkyChoice, ["required", "forbidden"])
        self.patched = QCheckBox("Keep to one patch of sky, and its opposite")
        self.patched.clicked.connect(self._toggle_patch)
        self.unknown = label(wrap=True)
        hint = "Or use Require, Forbid and Patch above the sky map."
        return [
            self.catalogue,
            label("Wishes", "heading"),
            self._add("sky", wishes, partial(self._change, "sky")),
            self.unknown,
            self.patched,
            self._add("patch", SettingsForm(Patch), self._change_patch),
            label(hint, "muted", wrap=True),
        ]

    def _change_patch(self, name: str, patch: Patch | None) -> None:
        self._document.change_sky(name, patch=patch)

    def _toggle_patch(self, on: bool) -> None:
        self._change_patch("Choose a patch" if on else "Clear the patch", Patch() if on else None)

    def _change_settings(self, strategy: StrategyName, name: str, settings: Settings) -> None:
        values = settings.model_dump(mode="json", exclude_defaults=True)
        merged = {**self._document.scenario.settings, strategy: values}
        self._document.change_scenario(name, settings={k: v for k, v in merged.items() if v})

    def _take_preset(self, name: str, preset: Scenario) -> None:
        """All of it, so that no strategy or hand-over lingers. Only the catalogue stays."""
        kept = {"catalogue": self._document.scenario.catalogue}
        self._document.change(name, scenario=preset.model_copy(update=kept))

    def _refresh(self) -> None:
        scenario = self._document.scenario
        shown = {"name": scenario, "search": scenario.search, "sky": scenario.sky}
        shown |= {"rules": scenario.rules, "spacecraft": scenario.rules}
        for name, settings in (*shown.items(), ("patch", scenario.sky.patch or Patch())):
            self.forms[name].show_settings(settings)
        self.forms["patch"].setVisible(scenario.sky.patch is not None)
        self.patched.setChecked(scenario.sky.patch is not None)
        for key, line in self.handed.items():
            line.setVisible(getattr(scenario, key) is not None)
        self._show_strategy(scenario)
        self._show_warnings(scenario)
        self._note_errors()

    def _show_strategy(self, scenario: Scenario) -> None:
        strategy = STRATEGIES[scenario.search.strategy]
        self.summary.setText(strategy.summary)
        if strategy.name not in self.forms:
            apply = partial(self._change_settings, strategy.name)
            form = self._add(strategy.name, SettingsForm(strategy.settings_model), apply)
            self._strategy_forms.addWidget(form)
        for name in STRATEGIES.keys() & self.forms.keys():
            self.forms[name].setVisible(name == strategy.name)
        align(self.forms[name] for name in ("name", "search", strategy.name))
        self.forms[strategy.name].show_settings(strategy.settings(scenario))

    def _show_warnings(self, scenario: Scenario) -> None:
        if departures := scenario.rules.departures():
            differ = wording.count(len(departures), "rule differs", "rules differ")
            say(self.departures, f"{differ} from the official ones", "warning")
        else:
            say(self.departures, "The official rules", "muted")
        self.departures.setToolTip("\n".join(departures))
        wished = (*scenario.sky.required, *scenario.sky.forbidden)
        unknown = next(
            (each for each in wished if each not in self._document.draft.catalogue), None
        )
        say(self.unknown, f"The catalogue has no source {unknown}." * (unknown is not None), "bad")
