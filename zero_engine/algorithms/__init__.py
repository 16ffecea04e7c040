"""One folder an algorithm. Its ``__init__`` says what it takes, and ``method`` runs it, with the steps beside it.

The steps that several algorithms share are in `zero_engine.search`.
"""

MENU_ORDER = (
    "cut_and_play",
    "sampled_generation",
    "symmetric_generation",
    "zero_regrets",
    "enumeration",
    "convex_lcp",
    "integer_dynamics",
    "best_response_dynamics",
    "vertex_enumeration",
    "single_program",
    "newton",
    "double_oracle",
    "bilevel",
    "market",
    "piece_dynamics",
    "inner_approximation",
    "full_enumeration",
    "combinatorial",
)
