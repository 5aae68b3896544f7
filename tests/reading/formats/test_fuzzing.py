"""Damaged files give a network or a message, and never another error. RBSBM_FUZZ sets the rounds."""

import os
import random
import re

import pytest

from rbsbm.reading.reader import read
from tests.reading.examples import BIBLIOGRAPHIES, GRAPHS, MAIL

SEEDS = GRAPHS | BIBLIOGRAPHIES
SEEDS["mail.csv"] = MAIL
SEEDS["log.csv"] = (
    "from,to,type,weight,date\na,b,x,1,2024-01-02\nb,c,y,-2,3/4/24 1:05 pm\nc,a,x,3,5 May 2024\n"
)
SEEDS["clubs.csv"] = "who,a,b,c,site\np,1,0,0,x\nq,0,1,x,y\nr,1,,2,x\ns,0,1,0,y\n"
SEEDS["cast.csv"] = "film,cast,genre\nf,Ann Lee; Bo Ray,x\ng,Bo Ray; Cy Day; Ann Lee,x\nh,Di Fox; Bo Ray,y\n"
SEEDS["g.gml"] = 'graph [ node [ id 0 label "a&#38;" ] node [ id 1 ] edge [ source 0 target 1 directed 1 ] ]'
ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "9" * 30,
    "null",
    "true",
    "[]",
    "{}",
    '""',
    '"',
    "\n",
    "*",
    "\\",
    "é",
    "²",
    ";",
    "@",
    "NA",
]


def damaged(text, rng):
    pieces = re.findall(r'"[^"\n]*"|\w+|\W', text)
    for _ in range(rng.randint(1, 4)):
        place, other = (rng.randrange(len(pieces) + 1) for _ in "ab")
        span = rng.choice([1, 1, 1, 3, 30])
        pieces[place : place + span] = rng.choice(
            [[], [rng.choice(ODD)], pieces[other : other + span] * rng.randint(1, 3)]
        )
    content = "".join(pieces).encode()
    cut = rng.randrange(len(content) + 1)
    return rng.choice([content] * 6 + [content[:cut], content[:cut] + rng.randbytes(2) + content[cut:]])


@pytest.mark.parametrize("name", SEEDS)
def test_any_bytes_give_a_network_or_a_message(name):
    rng = random.Random(name)
    for _ in range(int(os.environ.get("RBSBM_FUZZ", 10))):
        content = damaged(SEEDS[name], rng)
        try:
            reading = read((name, content))
        except Exception as error:
            error.add_note(repr(content))
            raise
        assert reading.network.n_edges if reading.network else name in reading.problem, content
