"""A survey with several questions that name other respondents."""

import pandas as pd

from rbsbm import read_network

PEOPLE = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo", "Kit", "Lou"]


def ahead(values, step):
    return values[step:] + values[:step]


def lists(*steps):
    return [", ".join(names) for names in zip(*(ahead(PEOPLE, step) for step in steps), strict=True)]


def named_by(network, node):
    row = list(network.ids).index(node)
    return {r.name: set(network.ids[r.links[[row]].indices]) for r in network.relations}


def test_each_question_is_a_relation_and_the_time_of_filling_in_is_no_covariate(tmp_path):
    form = pd.DataFrame(
        {
            "Timestamp": [f"2024-03-{day:02} 10:00" for day in range(1, 13)],
            "Your name": PEOPLE,
            "Which team?": ["x", "y"] * 6,
            "Who advises you?": lists(1, 2),
            "Lunch: with whom?": lists(3, 5),
        }
    )
    form.to_excel(tmp_path / "form.xlsx", index=False)
    network = read_network(tmp_path / "form.xlsx")
    assert named_by(network, "Ann") == {"Who advises you?": {"Bob", "Cy"}, "Lunch: with whom?": {"Di", "Flo"}}
    assert [group.name for group in network.covariates.groups] == ["Which team?"]
    as_tags = read_network(form, kind={"Lunch: with whom?": "tags"})
    assert len(as_tags.relations) == 1 and "Flo" in as_tags.covariates.names


def test_each_series_of_columns_is_a_relation_but_ratings_are_not():
    ids = list(range(1, 13))
    columns = {"pupil": ids}
    columns |= {f"friend{i}": ahead(ids, i) for i in (1, 2, 3)}
    columns |= {f"helper{i}": ahead(ids, i + 3) for i in (1, 2, 3)}
    columns |= {f"item{i}": [1 + (n * i) % 5 for n in ids] for i in (1, 2, 3)}
    network = read_network(pd.DataFrame(columns))
    assert named_by(network, "1") == {"friend": {"2", "3", "4"}, "helper": {"5", "6", "7"}}
