"""Colours, all of middling lightness so that they show on white and on near-black."""

import numpy as np

# Six of Okabe and Ito's, then each time the colour furthest from all before it under simulated
# protanopia, deuteranopia and tritanopia. No palette keeps dozens apart, so figures also print numbers.
_COMMUNITIES = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#6C5424", "#B4C06C"),
    *("#9084FC", "#A80C78", "#3C6048", "#9CC0A8", "#CC6C48", "#4848B4", "#C09C3C", "#FC6C84"),
    *("#6C6090", "#A8A8CC", "#905400", "#C00C54", "#7890E4", "#609C54", "#6C7830", "#A884C0"),
)
ACCENT = "#4F6BED"
NEUTRAL = "#8C939D"
ABSENT = "#BCC1C9"  # a node in no community, or with no value
NEGATIVE_LINK = "#D64530"
# Duller than the communities' colours, so that links are not taken for members.
_RELATIONS = ("#737B88", "#8E5BBE", "#B5832E", "#2E9AA0", "#C4587A", "#6B8E3A")
_RAMP = ("#E3C53A", "#7DBE5A", "#2BA08A", "#2F76A8", "#6A45A0")  # from light to dark

# Translucent at zero, so that "nothing" takes the colour of the page in either theme.
DIVERGING = [
    [0, "rgba(47,127,209,1)"],
    [0.4999, "rgba(47,127,209,0.03)"],
    [0.5001, "rgba(214,69,48,0.03)"],
    [1, "rgba(214,69,48,1)"],
]
SEQUENTIAL = [[0, "rgba(104,128,240,0.04)"], [1, "rgba(96,120,240,0.85)"]]


def community_colour(community: int) -> str:
    return _COMMUNITIES[community % len(_COMMUNITIES)]


def community_colours(k: int) -> list[str]:
    return [community_colour(community) for community in range(k)]


def relation_colour(relation: int) -> str:
    return _RELATIONS[relation % len(_RELATIONS)]


def ramp(n: int) -> list[str]:
    """Colours for n ordered classes."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in _RAMP]).T
    steps = [np.interp(np.linspace(0, len(_RAMP) - 1, n), range(len(_RAMP)), each) for each in channels]
    return [f"#{bytes(map(round, colour)).hex()}" for colour in zip(*steps, strict=True)]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on a colour."""
    light = (np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2 @ [0.2126, 0.7152, 0.0722]
    return "#000000" if light > 0.18 else "#FFFFFF"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
