from fdss.series import deleting  # noqa: F401
