"""Loading PyVista's plotting without matplotlib's figures, which take a third of its time.

PyVista imports two modules for its 2D charts, of which a scene has none. It gets stand-ins that
load the real thing if they are ever used; all other code imports the real ones as usual.
"""

import gc
import importlib
import sys
from types import ModuleType
from typing import Any

_PYPLOT, _AGG = "matplotlib.pyplot", "matplotlib.backends.backend_agg"


class _Deferred(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        self.withdraw()
        return getattr(importlib.import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


def import_plotting() -> None:
    pyplot, agg = _Deferred(_PYPLOT), _Deferred(_AGG)

    def make_canvas(*arguments: Any) -> Any:
        return importlib.import_module(_AGG).FigureCanvasAgg(*arguments)

    vars(agg)["FigureCanvasAgg"] = make_canvas  # PyVista takes this name as it loads
    for module in (pyplot, agg):
        sys.modules.setdefault(module.__name__, module)
    gc.disable()  # collections would go through the new objects again and again
    try:
        importlib.import_module("pyvista.plotting")
    finally:
        gc.enable()
        pyplot.withdraw()
        agg.withdraw()
