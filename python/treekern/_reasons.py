"""Why a model gave one prediction."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True, slots=True)
class Reason:
    """A subtree or path of an example, how often it is there, and the `value` it adds to the score.

    A value below 0 speaks against the class. `share` is the value over the sum of all absolute
    values. For a document, `sentences` has the indices of the sentences that hold the part.
    """

    part: str
    value: float
    share: float
    count: int
    sentences: list[int]


@dataclass(frozen=True, kw_only=True)
class ExplainedPrediction:
    """A prediction, with the strongest reasons for it and then the strongest against it.

    `prediction` is the class with the highest score, or else the predicted number. The `bias`, the
    values of the `reasons`, and the `other_value` of the `other_reasons` add up to the `score`.
    """

    prediction: Any
    score: float
    bias: float
    reasons: list[Reason]
    other_reasons: int
    other_value: float
