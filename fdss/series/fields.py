"""A whole series in one column."""

from base64 import b64decode, b64encode
from typing import Any

import numpy as np
from django.db import models

from forecasting.arrays import Floats

STORED_AS = "<f8"  # Little-endian float64 on every machine, so that a database can move.


def as_text(values: Floats) -> str:
    return b64encode(np.asarray(values, STORED_AS).tobytes()).decode()


class FloatsField(models.Field[Floats, Floats]):
    def get_internal_type(self) -> str:
        return "BinaryField"

    def get_prep_value(self, value: Any) -> bytes | None:
        return None if value is None else np.asarray(value, STORED_AS).tobytes()

    def from_db_value(self, value: bytes | None, *_: Any) -> Floats | None:
        # A copy, because a read-only array would make numba compile every kernel a second time.
        return None if value is None else np.frombuffer(value, STORED_AS).copy()

    def value_to_string(self, obj: models.Model) -> str:
        return as_text(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return self.from_db_value(b64decode(value)) if isinstance(value, str) else value
