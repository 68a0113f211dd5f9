"""Usage: python_surface.py FOLDER PACKAGE

Prints the public names of the package in that folder, as the JSON of a surface (see surface.go).
"""

import ast
import enum
import importlib
import inspect
import json
import pkgutil
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

# Special methods that a user's code calls through Python's syntax.
PROTOCOLS = {
    *("__init__", "__call__", "__eq__", "__hash__", "__lt__", "__bool__", "__len__", "__getitem__", "__contains__"),
    *("__iter__", "__next__", "__enter__", "__exit__", "__aiter__", "__anext__", "__aenter__", "__aexit__"),
}

ATTRIBUTE = {"value": "an attribute"}

Facts = Iterator[tuple[str, dict[str, Any]]]


def is_public(name: str) -> bool:
    return not name.startswith("_")


def describe_module(module: ModuleType) -> Facts:
    yield module.__name__, {}
    for name in getattr(module, "__all__", filter(is_public, vars(module))):
        yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if is_public(child.name):
            yield from describe_module(importlib.import_module(f"{module.__name__}.{child.name}"))


def describe(path: str, thing: Any) -> Facts:
    if inspect.isclass(thing):
        yield from describe_class(path, thing)
    elif inspect.isroutine(thing):
        yield from describe_function(path, thing)
    elif not inspect.ismodule(thing):
        yield path, ATTRIBUTE
        if not inspect.isdatadescriptor(thing):
            yield f"the value of {path}", {"value": spell(thing)}


def describe_class(path: str, cls: type) -> Facts:
    yield path, {"value": "a class"}
    for base in cls.__mro__[1:]:
        if is_public(base.__name__):
            yield f"the base class {base.__name__} of {path}", {}
    if issubclass(cls, enum.Enum):
        for name, member in cls.__members__.items():
            yield from describe(f"{path}.{name}", member)
        return
    package = cls.__module__.partition(".")[0]
    for own in reversed(cls.__mro__):
        if own.__module__.partition(".")[0] == package:
            yield from describe_members(path, cls, own)


def describe_members(path: str, cls: type, own: type) -> Facts:
    """The members that `cls` has from `own`, which is itself or a base."""
    for name in filter(is_public, [*inspect.get_annotations(own), *assigned_to_self(own)]):
        yield f"{path}.{name}", ATTRIBUTE
    for name in vars(own):
        if is_public(name) or name in PROTOCOLS:
            yield from describe(f"{path}.{name}", getattr(cls, name))


def assigned_to_self(cls: type) -> Iterator[str]:
    for node in ast.walk(ast.parse(inspect.getsource(cls))):
        match node:
            case ast.Attribute(value=ast.Name(id="self"), ctx=ast.Store()):
                yield node.attr


def describe_function(path: str, function: Any) -> Facts:
    yield path, {"value": "a coroutine" if inspect.iscoroutinefunction(function) else "a function"}
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters, 1):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"the {parameter.kind.description} parameter of {path}", {}
            continue
        if not is_public(parameter.name):
            continue
        label = f"parameter {parameter.name} of {path}"
        required = parameter.default is parameter.empty
        yield label, {"required": required, "owner": path}
        if not required:
            yield f"the default of {label}", {"value": spell(parameter.default)}
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"the position of {label}", {"value": str(position)}
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"the keyword of {label}", {}


def spell(value: Any) -> str:
    return repr(value.value if isinstance(value, enum.Enum) else value)


if __name__ == "__main__":
    folder, package = sys.argv[1:]
    sys.path.insert(0, folder)
    module = importlib.import_module(package)
    if not str(module.__file__).startswith(folder):
        sys.exit(f"{folder} has no package {package}")
    json.dump(dict(describe_module(module)), sys.stdout)
