"""Reading settings from the environment."""

from typing import Any

import environ


class Environment(environ.Env):  # type: ignore[misc]
    """To django-environ, a value that starts with $ names another variable. Here it is a value."""

    def get_value(self, var: str, cast: Any = None, *args: Any, **kwargs: Any) -> Any:
        if (value := self.ENVIRON.get(var, "")).startswith("$"):
            return self.parse_value(value, cast)
        return super().get_value(var, cast, *args, **kwargs)
