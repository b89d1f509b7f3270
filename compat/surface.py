"""What the installed treekern offers, as (owner, fact) pairs that a later release must keep."""

import inspect
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, is_typeddict

import treekern
import treekern.distributed

Fact = tuple[str, str]

PROGRAM = Path(sys.executable).with_name("treekern")
OPTION = re.compile(r"^ {2,6}(?:(-\w)(?:, )?)?(--[\w-]+)?((?: <[^>]+>)*)(?:\s|$)")


def python_facts() -> Iterator[Fact]:
    for module in (treekern, treekern.distributed):
        for name in module.__all__:
            item = getattr(module, name)
            owner = name if module is treekern else f"distributed.{name}"
            yield owner, "exists"
            if is_typeddict(item):
                yield from ((owner, f"has {key}") for key in item.__annotations__)
            elif inspect.isclass(item):
                yield from _class_facts(owner, item)
            else:
                yield from _signature_facts(owner, item)


def _class_facts(owner: str, cls: type) -> Iterator[Fact]:
    for base in cls.__mro__[:-1]:
        if not base.__module__.startswith("treekern"):
            if not base.__name__.startswith("_") and "._" not in base.__module__:
                yield owner, f"is a {base.__name__}"
            continue
        for name in vars(base):
            member = inspect.getattr_static(cls, name)
            is_operator = name in {"__add__", "__mul__", "__len__", "__getitem__"}
            if name.startswith("_") and not is_operator:
                continue
            yield owner, f"has {name}"
            if inspect.isfunction(member) or isinstance(member, classmethod):
                yield from _signature_facts(f"{owner}.{name}", getattr(cls, name))
    if not issubclass(cls, Exception):
        yield from _signature_facts(owner, cls)


def _signature_facts(owner: str, function: Callable[..., Any]) -> Iterator[Fact]:
    required = []
    parameters = inspect.signature(function).parameters.values()
    for place, parameter in enumerate(each for each in parameters if each.name != "self"):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            yield owner, f"takes {parameter.kind.description} arguments"
            continue
        yield owner, f"takes {parameter.name}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield owner, f"takes {parameter.name} at place {place}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield owner, f"{parameter.name} defaults to {parameter.default!r}"
    yield owner, f"requires ({', '.join(required)})"


def command_facts(words: tuple[str, ...] = ()) -> Iterator[Fact]:
    """Read off `--help`, so that any release can be asked."""
    page = subprocess.run([PROGRAM, *words, "--help"], check=True, capture_output=True, text=True)
    owner = " ".join(words) or "treekern"
    yield owner, "exists"
    usage = re.findall(r"^Usage: (.*)", page.stdout, re.MULTILINE)[0]
    yield owner, f"requires {usage.count('<')} arguments"
    text = page.stdout.split("\nExample")[0]
    for place, _ in enumerate(re.findall(r"^  [<\[][A-Z]+[>\]]", text, re.MULTILINE)):
        yield owner, f"takes an argument at place {place}"
    for entry in re.split(r"\n(?= {2,6}-[-\w])", text)[1:]:
        for fact in _option_facts(entry):
            yield owner, fact
    listed = text.partition("\nCommands:\n")[2].split("\n\n")[0]
    for name in re.findall(r"^  (\w+)", listed, re.MULTILINE):
        if name != "help":
            yield from command_facts((*words, name))


def _option_facts(entry: str) -> Iterator[str]:
    match = OPTION.match(entry)
    assert match, entry
    short, long, values = match.groups()
    flag = long or short
    yield f"{flag} takes {values.count('<')} values"
    if short and long:
        yield f"{short} is {long}"
    words = " ".join(entry.split())
    for default in re.findall(r"\[default: ([^\]]*)\]", words):
        yield f"{flag} defaults to {default}"
    for choices in re.findall(r"\[possible values: ([^\]]*)\]", words):
        yield from (f"{flag} accepts {choice}" for choice in choices.split(", "))


def write_facts(facts: Iterator[Fact], path: Path) -> None:
    """A line for each fact, with all its owners after it."""
    owners: dict[str, dict[str, None]] = {}
    for owner, fact in facts:
        owners.setdefault(fact, {})[owner] = None
    lines = (f"{fact}\t{', '.join(names)}\n" for fact, names in sorted(owners.items()))
    path.write_text("".join(lines), encoding="utf-8")


def read_facts(path: Path) -> set[Fact]:
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return {(owner, fact) for fact, owners in rows for owner in owners.split(", ")}
