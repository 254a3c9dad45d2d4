"""What a release offers to programs, as plain lines that every later release must still have.

`python -m tests.fdss.releases.surface VERSION` keeps this one's, with the examples in its docs.
"""

import inspect
import json
import os
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

FOLDER = Path(__file__).with_name("surfaces")
FUNCTIONS = "forecast", "forecast_frame", "backtest"


def flags():
    from fdss.command.main import COMMANDS, _parser

    for name in COMMANDS:
        command = _parser(name)._subparsers._group_actions[0].choices[name]
        for action in command._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"fdss {name} {flag}"
                yield from (f"fdss {name} {flag} {choice}" for choice in action.choices or ())


def arguments():
    import forecasting

    for name in FUNCTIONS:
        for at, one in enumerate(inspect.signature(getattr(forecasting, name)).parameters.values()):
            yield f"{name}: {one.name}"
            if one.kind is one.POSITIONAL_OR_KEYWORD:
                yield f"{name}: {one.name} at {at}"


def routes(patterns, prefix="/"):
    for one in patterns:
        path = prefix + re.sub(r"<.*?>", "*", str(one.pattern))
        yield from routes(one.url_patterns, path) if hasattr(one, "url_patterns") else [path]


def operations():
    """A line for each parameter, field and choice. Those that a caller must send are marked."""
    from fdss.api.urls import api

    described = json.loads(json.dumps(api.get_openapi_schema()))

    def fields(schema, name, *, is_sent):
        if "$ref" in schema:
            schema = described["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        yield name
        yield from (f"{name}={choice}" for choice in schema.get("enum", ()))
        yield from (f"{name}.{one} needed" for one in schema.get("required", ()) if is_sent)
        for part in (*schema.get("anyOf", ()), *schema.get("allOf", ()), schema.get("items")):
            yield from fields(part, name, is_sent=is_sent) if part else ()
        for field, own in schema.get("properties", {}).items():
            yield from fields(own, f"{name}.{field}", is_sent=is_sent)

    for path, methods in described["paths"].items():
        for method, one in methods.items():
            call = f"{method.upper()} {path}"
            for given in one["parameters"]:
                yield from fields(given["schema"], f"{call} {given['name']}", is_sent=True)
                yield from [f"{call} {given['name']} needed"] * given["required"]
            for name, body in {"body": one.get("requestBody", {}), **one["responses"]}.items():
                for kind in body.get("content", {}).values():
                    yield from fields(kind["schema"], f"{call} {name}", is_sent=name == "body")


def surface():
    from django.urls import get_resolver

    return sorted({*flags(), *arguments(), *routes(get_resolver().url_patterns), *operations()})


def main(version):
    folder = FOLDER / version
    folder.mkdir(parents=True)
    with TemporaryDirectory() as data:
        os.environ |= {"FDSS_DATA_DIR": data, "DJANGO_SETTINGS_MODULE": "fdss.settings"}
        django.setup()
        (folder / "surface.txt").write_text("\n".join(surface()) + "\n", "utf-8")
    for page, kind in (("command", "console"), ("python", "pycon"), ("api", "python")):
        text = Path("docs", f"{page}.md").read_text("utf-8")
        examples = re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)
        (folder / f"{page}.txt").write_text("".join(examples), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
