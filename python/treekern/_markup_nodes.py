"""The elements of ElementTree, lxml and Beautiful Soup, with the names that their text has."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ._nodes import Keep, Node

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
SPACE = re.compile(r"[ \t\n\r\f]+")


@dataclass(frozen=True)
class Child:
    """An element, with the namespaces that are declared above it, by their prefixes."""

    element: Any
    above: dict[str | None, str]


def is_soup(node: object) -> bool:
    # A tag claims to have every attribute, so only its type can be asked.
    return hasattr(type(node), "decode_contents")


def is_element(node: object) -> bool:
    return hasattr(node, "tag") and hasattr(node, "attrib")


def page_text(node: Any) -> str | None:
    """The text of a whole Beautiful Soup document, which is then parsed as a file of it is."""
    if not is_soup(node) or node.name != "[document]":
        return None
    return str(node) if node.is_xml else f"# treekern: html\n{node}"


def reader_of(node: object) -> Callable[[Any, Keep], Node] | None:
    if is_soup(node):
        return _soup_node
    if isinstance(node, Child):
        return _element_node
    if is_element(node):
        return lambda element, keep: _element_node(Child(element, {}), keep)
    return None


def _children(attributes: dict[str, str], content: Iterable[Any], keep: Keep) -> Iterator[Any]:
    """`content` has elements and pieces of text."""
    if keep.xml_attributes:
        yield from ((f"@{name}", value) for name, value in sorted(attributes.items()))
    run = ""
    for item in [*content, None]:
        if isinstance(item, str):
            run += item
            continue
        if keep.xml_text and (words := SPACE.sub(" ", run).strip(" ")):
            yield words
        run = ""
        if item is not None:
            yield item


def _soup_node(tag: Any, keep: Keep) -> Node:
    attributes = {
        name: " ".join(value) if isinstance(value, list) else value
        for name, value in tag.attrs.items()
    }
    # Comments and declarations are strings too, which are written after a mark.
    content = (c for c in tag.contents if is_soup(c) or c.PREFIX in ("", "<![CDATA["))
    return tag.name, _children(attributes, content, keep)


def _element_node(child: Child, keep: Keep) -> Node:
    element = child.element
    namespace, _, local = str(element.tag).removeprefix("{").rpartition("}")
    # ElementTree keeps no prefixes, so its elements are taken to be in the default namespace.
    declared = getattr(element, "nsmap", {None: namespace} if namespace else {})
    prefixes = {uri: prefix for prefix, uri in declared.items() if prefix} | {XML_NAMESPACE: "xml"}

    def written(prefix: str | None, name: str) -> str:
        return f"{prefix}:{name}" if prefix and not keep.xml_local_names else name

    attributes = {}
    for key, value in element.attrib.items():
        uri, _, name = key.removeprefix("{").rpartition("}")
        attributes[written(prefixes.get(uri), name)] = value
    for prefix, uri in declared.items():
        if child.above.get(prefix) != uri and not keep.xml_local_names:
            attributes[f"xmlns:{prefix}" if prefix else "xmlns"] = uri

    content = [element.text or ""]
    for below in element:
        # A comment has a function for its tag, and does not end a run of text.
        content += [Child(below, declared)] if isinstance(below.tag, str) else []
        content.append(below.tail or "")
    return written(getattr(element, "prefix", None), local), _children(attributes, content, keep)
