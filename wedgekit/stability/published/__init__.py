"""The published closed forms, each faithful to its source and taking the source's symbols, on arrays.

Angles are degrees. They return what the equation gives, even where its assumptions fail.
"""

from .friction import friction_only, friction_reactions
from .hoek import hoek, hoek_factors
from .hossain import hossain
from .karparov import karparov
from .kou import kou, kou_anchor_gain, kou_dimensional
from .kumsar import kumsar
from .low import low
from .metya import metya

__all__ = [
    "friction_only",
    "friction_reactions",
    "hoek",
    "hoek_factors",
    "hossain",
    "karparov",
    "kou",
    "kou_anchor_gain",
    "kou_dimensional",
    "kumsar",
    "low",
    "metya",
]
