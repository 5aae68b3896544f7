import numpy as np
import pandas as pd
import pytest

import rbsbm

NETWORK = rbsbm.Network.from_scipy(1 - np.eye(5), ids=["007", "7", "Zoë", "=1+1", "NA"])
PINS = {"007": "Sales", "7": "NA", "Zoë": "Sales"}


def read(text, encoding="utf-8"):
    return rbsbm.read_pins(("pins.csv", text.encode(encoding)), NETWORK)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "id,group\n007,Sales\n7,NA\nZoë,Sales\n007,Sales\nNA,\n",
        "Group;ID\r\nSales;007\r\nNA;7.0\r\nSales ; Zoë\r\n",
        "007\tSales\n7\tNA\nZoë\tSales",
        "node,team\n007,Sales\n7,NA\nZoë,Sales\n",
        "My pins,,\n\nwhy,id,group\nboss,007,Sales\n,7,NA\nnew,Zoë,Sales\n",
    ],
)
def test_tables_as_people_save_them(text, encoding):
    assert read(text, encoding) == PINS


def test_a_workbook_a_frame_one_line_and_our_own_escapes(tmp_path):
    frame = pd.DataFrame(PINS.items(), columns=["id", "group"])
    with pd.ExcelWriter(tmp_path / "pins.xlsx") as book:
        pd.DataFrame({"about": ["by", "hand"]}).to_excel(book, sheet_name="Notes", index=False)
        frame.to_excel(book, sheet_name="Pins", index=False)
    assert rbsbm.read_pins(tmp_path / "pins.xlsx", NETWORK) == rbsbm.read_pins(frame, NETWORK) == PINS
    assert read("id,group\n'=1+1,1\nZoe\u0308,2\n") == {"=1+1": "1", "Zoë": "2"}
    assert read("7,a\n") == read("id,group\n7,a") == {"7": "a"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,group\n7,a\nghost,b\n8,b\n", "pins.csv, line 3: 'ghost' is not a node.* 2 ids .* '8'"),
        ("ghost,Sales\n7,Sales\n007,Legal\n", "line 1: 'ghost' is not a node"),
        ("ghost,Audit\n7,Sales\n007,Legal\n", "'ghost'"),
        ("id,group\n7,a\n007,a\n7,b\n", "lines 2 and 4: '7' is in both 'a' and 'b'"),
        ("id,group\n", "pins no node"),
        ("id\n7\n007\n", "no column 'group'"),
        ("id,team,floor\n7,a,1\n", "no column 'group'"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(rbsbm.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "content", [b"\xef\xbb\xbfid,group\n7,\xff\n", b"id,group\n7,a\n007,a\nNA,a,b,c\n=1+1,a\n"]
)
def test_no_remedy_names_an_option_that_pins_lack(content):
    with pytest.raises(rbsbm.InputError, match=r"line \d.*(UTF-8|the delimiter)\.$") as caught:
        rbsbm.read_pins(("pins.csv", content), NETWORK)
    assert "--" not in str(caught.value)
