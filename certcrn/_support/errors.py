"""The errors that a user can cause."""

# Messages name these, since "certcrn[plot]" would send pip to an index that does not have certcrn.
EXTRAS = {"crosscheck": "pycddlib>=3", "plot": "matplotlib>=3.8", "dask": "distributed>=2024.1"}


class InputError(ValueError):
    """A file, a text or an option cannot be used. The message names the place and the cause."""


class MissingExtraError(InputError):
    """A feature needs an optional dependency."""

    @classmethod
    def of(cls, feature: str, package: str, extra: str, advice: str = "") -> "MissingExtraError":
        return cls(
            f'{feature} needs {package}. Run: pip install "{EXTRAS[extra]}", '
            f'or ".[{extra}]" if you have a checkout{advice}'
        )
