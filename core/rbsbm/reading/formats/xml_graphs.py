"""GraphML and GEXF, in any version's namespace."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from rbsbm.errors import InputError
from rbsbm.reading.formats.objects import graph_tables
from rbsbm.reading.table import Table


def read_xml_graph(name: str, content: bytes) -> list[Table]:
    """`content` is UTF-8, whatever its declaration says."""
    try:
        root = ElementTree.fromstring(content.decode().lstrip())
    except DefusedXmlException as error:
        raise InputError(
            f"{name} declares XML entities, which are never resolved. Remove its DOCTYPE, or export it again."
        ) from error
    except ParseError as error:
        raise InputError(f"{name} is damaged or cut off ({error}). Export it again.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    graph = root.find("graph")
    if root.tag not in ("graphml", "gexf") or graph is None:
        raise InputError(f"{name} is XML, but holds no GraphML or GEXF graph. Export it as one, or as CSV.")
    if len(root.findall("graph")) > 1 or next(root.iter("hyperedge"), None) is not None:
        raise InputError(f"{name} holds several graphs, or hyperedges. Export one graph with plain edges.")
    return _graphml(name, root, graph) if root.tag == "graphml" else _gexf(name, graph)


def _graphml(name: str, root: Element, graph: Element) -> list[Table]:
    keys = root.findall("key")
    titles = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}

    def attributes(element: Element) -> dict[str, str]:
        record = {
            titles[key.get("id")]: default
            for key in keys
            if key.get("for", "all") in (element.tag, "all") and (default := key.findtext("default"))
        }
        for data in element.iterfind("data"):
            if len(data) == 0:
                record[titles.get(data.get("key"), data.get("key", ""))] = data.text or ""
            elif label := data.findtext(".//NodeLabel"):  # yEd keeps the name inside its drawing
                record.setdefault("label", label)
        if element.get("directed"):
            record["direction"] = "directed" if element.get("directed") in ("true", "1") else "undirected"
        return record

    nodes = [(_required(name, node, "id"), attributes(node)) for node in graph.iter("node")]
    edges = [(*_ends(name, edge), attributes(edge)) for edge in graph.iter("edge")]
    return graph_tables(name, nodes, edges, graph.get("edgedefault", "directed") == "directed")


def _gexf(name: str, graph: Element) -> list[Table]:
    def records(tag: str, own: dict[str, str]) -> Iterator[tuple[Element, dict[str, str]]]:
        declared = graph.findall(f"attributes[@class='{tag}']/attribute")
        titles = {item.get("id"): item.get("title") or item.get("id", "") for item in declared}
        defaults = {titles[item.get("id")]: text for item in declared if (text := item.findtext("default"))}
        lists = {item.get("id") for item in declared if item.get("type", "").startswith("list")}
        for element in graph.iter(tag):
            record = defaults | {title: text for key, title in own.items() if (text := element.get(key))}
            for cell in element.iterfind("attvalues/attvalue"):
                key, value = cell.get("for", cell.get("id", "")), cell.get("value", "")
                record[titles.get(key, key)] = (
                    re.sub(r"[,|]", ";", value.strip("[]")) if key in lists else value
                )
            yield element, record

    nodes = [(_required(name, node, "id"), record) for node, record in records("node", {"label": "Label"})]
    own = {"weight": "weight", "type": "direction"}
    edges = [(*_ends(name, edge), record) for edge, record in records("edge", own)]
    if any("weight" in record for *_, record in edges):
        edges = [(source, target, {"weight": "1"} | record) for source, target, record in edges]
    return graph_tables(name, nodes, edges, graph.get("defaultedgetype") == "directed")


def _ends(name: str, edge: Element) -> tuple[str, str]:
    return _required(name, edge, "source"), _required(name, edge, "target")


def _required(name: str, element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(
            f"{name}: <{element.tag}> {element.attrib} has no {attribute}. Export the file again."
        )
    return value
