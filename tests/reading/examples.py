"""One small input in each text format that we parse ourselves, and networks spelled out to compare."""

import json


def spelled(network):
    """{relation: {pair: amount}}, with 'a>b' for a directed pair and 'a-b' for an undirected one."""
    return {
        relation.name: {
            (">".join if relation.directed else lambda ends: "-".join(sorted(ends)))(
                network.ids[[a, b]]
            ): amount
            for a, b, amount in zip(*relation.edges(), strict=True)
        }
        for relation in network.relations
    }


# Each of these is Ann Lee - Bo (2), Bo - Cy (1), and Dee alone.
PATH = {"links": {"Ann Lee-Bo": 2, "Bo-Cy": 1}}
_NODES = ["Ann Lee", "Bo", "Cy", "Dee"]
_EDGES = [("Ann Lee", "Bo", 2), ("Bo", "Cy", 1)]
_VERTICES = '*Vertices 4\n1 "Ann Lee" 0.1 0.2\n2 Bo\n3 "Cy" ic Red\n4 "Dee"\n'
_JSON = {
    "d3.json": {
        "nodes": [{"name": node, "x": 0.5} for node in _NODES],
        "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 1}],
    },
    "networkx.json": {
        "directed": False,
        "graph": {},
        "nodes": [{"id": node} for node in _NODES],
        "edges": [{"source": a, "target": b, "weight": w, "key": 0} for a, b, w in _EDGES],
    },
    "cytoscape.cyjs": {
        "data": {"name": "x"},
        "elements": {
            "nodes": [{"data": {"id": node}, "position": {"x": 1, "y": 2}} for node in _NODES],
            "edges": [{"data": {"id": a + b, "source": a, "target": b, "weight": w}} for a, b, w in _EDGES],
        },
    },
    "elements.json": [
        *({"data": {"id": node}} for node in _NODES),
        *({"data": {"source": a, "target": b, "weight": w}} for a, b, w in _EDGES),
    ],
    "vosviewer.json": {
        "network": {
            "items": [
                {"id": node, "cluster": i % 2, "weights": {"Links": i}} for i, node in enumerate(_NODES)
            ],
            "links": [{"source_id": a, "target_id": b, "strength": w} for a, b, w in _EDGES],
        }
    },
    "keyed.json": {
        "graph": {
            "nodes": {node: {} for node in _NODES},
            "edges": [{"from": {"id": a}, "to": {"id": b}, "metadata": {"weight": w}} for a, b, w in _EDGES],
        }
    },
}
GRAPHS = {name: json.dumps(document) for name, document in _JSON.items()} | {
    "edges.net": "% a remark\n" * 99 + f"*Network x\n{_VERTICES}*Arcs\n*Edges\n1 2 2 c Blue\n2 3\n",
    "lists.net": f"{_VERTICES}*Edgeslist\n1 2 2\n2 3\n",
    "matrix.net": f"{_VERTICES}*Matrix\n0 2 0 0\n2 0 1 0\n0 1 0 0\n0 0 0 0\n",
    "full.dl": 'dl n=4\nlabels:\n"Ann Lee",Bo,Cy,Dee\ndata:\n0 2 0 0\n2 0 1 0\n0 1 0 0\n0 0 0 0\n',
    "half.dl": "DL N=4\nFORMAT = LOWERHALF DIAGONAL ABSENT\nLABELS:\nAnn Lee\nBo\nCy\nDee\n"
    "DATA:\n2\n0 1\n0 0 0\n",
    "embedded.dl": 'dl n=4 labels embedded\ndata:\n"Ann Lee" Bo Cy Dee\n"Ann Lee" 0 2 0 0\nBo 2 0 1 0\n'
    "Cy 0 1 0 0\nDee 0 0 0 0\n",
    "edgelist.dl": 'dl n = 4, format = el1\nlabels:\n"Ann Lee" Bo Cy Dee\ndata:\n1 2 2\n2 3\n',
    "nodelist.dl": 'dl n=4 format=nodelist1\nlabels embedded:\ndata:\n"Ann Lee" Bo Bo\nBo Cy\nDee\n',
}

# Authors, title, year and keywords.
_PAPERS = [
    (["Müller, A.", "Ray, B.", "van Dam, C."], "Reefs under heat", 2019, ["coral reefs", "heat"]),
    (["Ray, B.", "Müller, A."], "Reefs and fish", 2020, ["coral reefs", "fish"]),
    (["Solo, D."], "Counting fish", 2021, ["fish"]),
]
COAUTHORS = {"links": {"Müller, A.-Ray, B.": 2, "Müller, A.-van Dam, C.": 1, "Ray, B.-van Dam, C.": 1}}


def _papers(entry, between_authors, between_keywords, start=""):
    entries = (
        entry.format(a=between_authors.join(authors), t=title, y=year, k=between_keywords.join(keywords))
        for authors, title, year, keywords in _PAPERS
    )
    return start + "".join(entries)


BIBLIOGRAPHIES = {
    "a.ris": _papers(
        "TY  - JOUR\nAU  - {a}\nTI  - {t}\nPY  - {y}///\nKW  - {k}\nER  - \n\n", "\nAU  - ", "\nKW  - "
    ),
    "tagged.txt": _papers(
        "PT J\nAU {a}\nTI {t}\nDE {k}\nPY {y}\nER\n\n", "\n   ", "; ", "FN Web of Science\nVR 1.0\n"
    ).replace("coral reefs; h", "coral\n   reefs; h"),
    "a.nbib": _papers(
        "PMID- {y}1\nDP  - {y} Mar\nTI  - {t}\nAU  - {a}\nOT  - {k}\n\n", "\nAU  - ", "\nOT  - "
    ),
    "a.enw": _papers("%0 Journal Article\n%A {a}\n%T {t}\n%D {y}\n%K {k}\n\n", "\n%A ", "\n%K "),
    "a.bib": _papers(
        '@article{{same,\n author = {{{a}}},\n title = "{t}",\n year = {y},\n keywords = {{{k}}}}}\n',
        " and\n ",
        ", ",
    )
    .replace("ü", r"{\"u}")
    .replace("van Dam, C.", "C. van Dam"),
    "tabbed.txt": _papers("J\t{a}\t{t}\t{k}\t{y}\t\n", "; ", "; ", "PT\tAU\tTI\tDE\tPY\n"),
    "commas.csv": _papers('"{a}",{t},{y},{k}\n', ", ", "; ", "Authors,Title,Year,Author Keywords\n"),
}
MAIL = (
    "From,To,Cc,Bcc,Date,Subject\n"
    '"Lee, Ann <ann@x.org>","""Ray, Bo"" <bo@x.org>, cy@x.org",,,2024-01-05,Budget plan\n'
    "bo@x.org,Lee; ANN@x.org,dee@x.org,cy@x.org,2024-02-01,RE: the budget\n"
    '"Lee, Ann",bo@x.org,bo@x.org,,2024-03-01,Lunch\n'
).replace("Lee; ANN", "ANN")
