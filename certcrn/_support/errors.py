"""The errors that a user can cause."""


class InputError(ValueError):
    """A file, a text or an option cannot be used. The message names the place and the cause."""


class MissingExtraError(InputError):
    """A feature needs an optional dependency."""

    @classmethod
    def of(cls, feature: str, package: str, extra: str, advice: str = "") -> "MissingExtraError":
        return cls(
            f"{feature} needs {package}. In a checkout of certcrn, "
            f'run: pip install ".[{extra}]"{advice}'
        )
