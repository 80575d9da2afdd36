"""One view for each page: its settings, and the pure functions from them to what it shows."""

import importlib
import pkgutil

from samplescope.live.view import View


def all_views() -> dict[str, View]:
    """The `VIEW` of each module here, by its page's address."""
    found = pkgutil.iter_modules(__path__, f"{__name__}.")
    modules = (importlib.import_module(module.name) for module in found)
    return {module.VIEW.name: module.VIEW for module in modules if hasattr(module, "VIEW")}
