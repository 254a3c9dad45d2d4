from enum import StrEnum


class Label(StrEnum):
    SIMPLE = "simple"
    COMPLEX = "complex"
