"""Installing a large library at the moment that it is first imported."""

import importlib
import sys
from collections.abc import Callable, Iterable
from importlib.machinery import ModuleSpec, PathFinder


def install_on_import(modules: Iterable[str], install: Callable[[str], None]) -> None:
    wanted = set(modules)

    class Installer:
        @staticmethod
        def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
            if name not in wanted:
                return None
            install(name)
            importlib.invalidate_caches()
            return PathFinder.find_spec(name)

    sys.meta_path.append(Installer)  # last, so that it is asked only for what is missing
